import { plural, t } from '@lingui/core/macro';
import { useState, type ComponentProps, type ReactNode } from 'react';
import type { RecipeDraft, UnitSurvey } from '../../shared/provision-draft';
import { translated } from '../language/language';
import { Checkbox } from '../ui/checkbox';
import { Field, SelectField } from '../ui/field';
import { Table } from '../ui/table';
import { plainTitle } from '../values/plain-words';
import { NumberInput } from './number-input';

const PASSWORD_NAME = 'MAKER_TOKEN';
const COUNTER = '{n:6}';
const SOURCES = [
  { value: `SN-${COUNTER}`, label: t`A counter` },
  { value: '{scan}', label: t`The scanned label` },
  { value: '', label: t`None` },
];

interface Props {
  survey: UnitSurvey;
  draft: RecipeDraft;
  onChange: (change: Partial<RecipeDraft>) => void;
}

export function DraftForm(props: Props): ReactNode {
  const { survey, draft, onChange } = props;
  const bind = (key: 'name' | 'format' | 'start' | 'instruction'): ComponentProps<'input'> => ({
    value: draft[key],
    onChange: (event) => onChange({ [key]: event.target.value }),
  });
  const pickGroup = (path: string, picked: boolean): void =>
    onChange({ groups: [...draft.groups.filter((it) => it !== path), ...(picked ? [path] : [])] });
  return (
    <>
      <div className="record-head draft">
        <div className="half">
          <Field label={t`Name`} required autoFocus {...bind('name')} />
        </div>
        <div className="half">
          <Field
            label={t`Instruction for the operator`}
            placeholder={t`Optional`}
            {...bind('instruction')}
          />
        </div>
        <Numbering {...props} bind={bind} />
        <fieldset className="half">
          <legend>{t`Settings to copy to each unit`}</legend>
          {survey.groups.map(({ path, title, settings }) => (
            <Checkbox
              key={path}
              label={`${path ? plainTitle({ path, title, kind: 'group' }) : t`Top level`} (${plural(settings, { one: '# setting', other: '# settings' })})`}
              checked={draft.groups.includes(path)}
              onChange={(picked) => pickGroup(path, picked)}
            />
          ))}
        </fieldset>
        <fieldset className="half">
          <legend>{t`Further steps`}</legend>
          {survey.firmware && (
            <Checkbox
              label={t`Require firmware ${survey.firmware}`}
              checked={draft.checksFirmware}
              onChange={(checksFirmware) => onChange({ checksFirmware })}
            />
          )}
          {survey.hasLogin && (
            <Checkbox
              label={t`Log in first`}
              hint={t`The password is asked for when the station opens.`}
              checked={draft.login !== ''}
              onChange={(logsIn) => onChange({ login: logsIn ? PASSWORD_NAME : '' })}
            />
          )}
          {survey.canRestart && (
            <Checkbox
              label={t`Restart before the last check`}
              hint={t`Proves that the settings last.`}
              checked={draft.restarts}
              onChange={(restarts) => onChange({ restarts })}
            />
          )}
        </fieldset>
      </div>
      {survey.readings.length > 0 && <Readings {...props} />}
    </>
  );
}

function Numbering({
  survey,
  draft,
  onChange,
  bind,
}: Props & { bind: (key: 'format' | 'start') => ComponentProps<'input'> }): ReactNode {
  const [source, setSource] = useState(SOURCES[0]?.value ?? '');
  const counts = source.includes('{n');
  const items = survey.serialItems.map(({ path, title }) => ({
    value: path,
    label: `${plainTitle({ path, title })} (${path})`,
  }));
  return (
    <>
      <SelectField
        label={t`Serial numbers`}
        value={source}
        options={SOURCES}
        onChange={(format) => {
          setSource(format);
          onChange({ format });
        }}
      />
      <Field
        label={t`Format`}
        required
        disabled={!source}
        title={t`${COUNTER} is a count of six digits`}
        {...bind('format')}
      />
      <Field
        label={t`First number`}
        required
        disabled={!counts}
        inputMode="numeric"
        {...bind('start')}
      />
      <SelectField
        label={t({ message: 'Written to', context: 'where a serial number goes' })}
        disabled={!source}
        value={draft.serialItem}
        options={[{ value: '', label: t`Only the record` }, ...items]}
        onChange={(serialItem) => onChange({ serialItem })}
      />
    </>
  );
}

function Readings({ survey, draft, onChange }: Props): ReactNode {
  type Limits = RecipeDraft['measurements'][number];
  const put = (path: string, limits: Limits | undefined): void =>
    onChange({
      measurements: survey.readings.flatMap(
        (it) =>
          (it.path === path ? limits : draft.measurements.find((m) => m.path === it.path)) ?? [],
      ),
    });
  return (
    <Table
      label={t`Measurements`}
      className="draft-readings fixed"
      headings={[t`Measure on each unit`, t`This unit reads`, t`At least`, t`At most`]}
      rows={survey.readings}
      cellsOf={({ path, unit = '', now, min, max, ...reading }) => {
        const title = plainTitle({ path, title: reading.title });
        const chosen = draft.measurements.find((it) => it.path === path);
        return [
          <Checkbox
            label={<span title={path}>{title}</span>}
            checked={chosen !== undefined}
            onChange={(picked) => put(path, picked ? { path, min, max } : undefined)}
          />,
          `${translated(now)} ${unit}`,
          ...(['min', 'max'] as const).map(
            (side) =>
              chosen && (
                <NumberInput
                  aria-label={side === 'min' ? t`${title}, at least` : t`${title}, at most`}
                  inputMode="decimal"
                  value={chosen[side]}
                  onChange={(limit) => put(path, { ...chosen, [side]: limit })}
                />
              ),
          ),
        ];
      }}
    />
  );
}
