import { plural, t } from '@lingui/core/macro';
import { useEffect, useState, type ReactNode } from 'react';
import type { DeviceInfo } from '../../shared/contract/models';
import { nameKey } from '../../shared/labels';
import {
  LONGEST_STANDARD_NAME,
  type OfferedSetting,
  type StandardRow,
} from '../../shared/standard';
import { showDevice, values } from '../devices/devices-store';
import { closeOverlay } from '../frame/overlays';
import { studio } from '../host/studio';
import { nameOfUnit } from '../labels/labels-store';
import { formats, translated } from '../language/language';
import { defineTask } from '../state/tasks';
import { Button, EitherLabel } from '../ui/button';
import { Checkbox } from '../ui/checkbox';
import { FormDialog } from '../ui/dialog';
import { Field } from '../ui/field';
import { Failure } from '../ui/notice';
import { Select } from '../ui/select';
import { Table } from '../ui/table';
import { TaskProgress } from '../ui/task-progress';
import { decimalComma } from '../values/check-input';
import { plainTitle } from '../values/plain-words';
import { STANDARDS_SCREEN, useStandards } from './use-standards';
import './standards.css';

const KINDS = { fixed: t`This value`, range: t`A range`, free: t`Any value` };

interface Choice {
  kind: keyof typeof KINDS;
  min: string;
  max: string;
}

const drafting = defineTask<{ settings: OfferedSetting[]; site?: string }>();
const making = defineTask();

/** Makes a standard from the settings of a good unit. */
export function MakeStandardDialog({ device }: { device: DeviceInfo }): ReactNode {
  const { id: deviceId, identity } = device;
  useEffect(() => {
    void drafting.run(deviceId, (job) => studio.call('draftStandard', { deviceId }, job));
    return () => [drafting, making].forEach((task) => task.reset(deviceId));
  }, [deviceId]);
  const draft = drafting.use(deviceId);
  const { running, error = draft.error } = making.use(deviceId);
  const { settings = [], site } = draft.result ?? {};
  const { standards = [] } = useStandards();
  const [name, setName] = useState('');
  const [choices, setChoices] = useState<Partial<Record<string, Choice>>>({});
  const [given, setGiven] = useState<{ site?: boolean; product?: boolean }>({});
  const { site: toSite = !!site, product: toProduct = !site } = given;

  const choiceOf = ({ path, isLabel, number = '' }: OfferedSetting): Choice =>
    choices[path] ?? {
      kind: isLabel ? 'free' : 'fixed',
      min: formats.number(number),
      max: formats.number(number),
    };
  const choose = (some: OfferedSetting[], change: Partial<Choice>): void => {
    making.forgetError(deviceId);
    setChoices({
      ...choices,
      ...Object.fromEntries(some.map((it) => [it.path, { ...choiceOf(it), ...change }])),
    });
  };
  const rows = settings.flatMap((setting): StandardRow[] => {
    const { kind, min, max } = choiceOf(setting);
    return kind === 'free'
      ? []
      : [{ path: setting.path, range: kind === 'range' ? { min, max } : undefined }];
  });
  const replaces = standards.some((it) => nameKey(it.name) === nameKey(name));
  const make = (): Promise<void> =>
    making.run(deviceId, async (job) => {
      const sites = toSite && site ? [site] : [];
      const products = toProduct && identity.type ? [identity.type] : [];
      await studio.call(
        'makeStandard',
        { deviceId, name, rows, decimalComma, sites, products },
        job,
      );
      closeOverlay();
      showDevice(STANDARDS_SCREEN);
    });

  const cellsOf = (setting: OfferedSetting): ReactNode[] => {
    const { path, unit, number } = setting;
    const title = plainTitle(setting);
    const isText = values.get(deviceId).items.get(path)?.value?.type === 'string';
    const text = isText ? setting.text : translated(setting.text);
    const choice = choiceOf(setting);
    const end = (key: 'min' | 'max', label: string): ReactNode => (
      <input
        type="text"
        aria-label={label}
        placeholder={t`no limit`}
        value={choice[key]}
        onChange={(event) => choose([setting], { [key]: event.target.value })}
      />
    );
    return [
      <span title={path}>
        {title}
        <code>{path}</code>
      </span>,
      <span className="truncated" title={text}>
        {text}
      </span>,
      <Select
        label={t`What ${title} must be`}
        value={choice.kind}
        options={Object.entries(KINDS).flatMap(([value, label]) =>
          value === 'range' && !number ? [] : { value, label },
        )}
        onChange={(kind) => choose([setting], { kind: kind as Choice['kind'] })}
      />,
      choice.kind === 'range' && (
        <span className="standard-range">
          {end('min', t`Lowest ${title}`)} {t({ message: 'to', context: 'range' })}{' '}
          {end('max', t`Highest ${title}`)} <span>{unit}</span>
        </span>
      ),
    ];
  };

  return (
    <FormDialog
      wide
      title={t`Make a standard from ${nameOfUnit(identity)}`}
      submit={replaces ? t`Replace the standard` : t`Make the standard`}
      isBusy={running}
      isDisabled={name.trim() === '' || rows.length === 0 || device.link !== 'online'}
      actions={
        error ? (
          <Failure error={error} />
        ) : (
          <p>
            {draft.result &&
              t`${rows.length} of ${plural(settings.length, { one: '# setting', other: '# settings' })}.`}{' '}
            {replaces
              ? t`A standard of this name is installed already.`
              : t`Calibration and secrets are left out.`}
          </p>
        )
      }
      onClose={closeOverlay}
      onSubmit={make}
    >
      <div className="standard-head">
        <Field
          label={t`Name`}
          autoFocus
          placeholder={t`Acme LFP 280`}
          maxLength={LONGEST_STANDARD_NAME}
          value={name}
          onChange={(event) => setName(event.target.value)}
        />
        {site && (
          <Checkbox
            label={t`Give it to the site ${site}`}
            checked={toSite}
            onChange={(it) => setGiven({ ...given, site: it })}
          />
        )}
        {identity.type && (
          <Checkbox
            label={t`Give it to every ${identity.type}`}
            checked={toProduct}
            onChange={(it) => setGiven({ ...given, product: it })}
          />
        )}
        <Button
          variant="quiet"
          isDisabled={!draft.result}
          onPress={() => choose(settings, { kind: rows.length > 0 ? 'free' : 'fixed' })}
        >
          <EitherLabel
            is={rows.length > 0 || !draft.result}
            yes={t`Leave all free`}
            no={t`Fix all`}
          />
        </Button>
      </div>
      <TaskProgress task={draft} label={t`Reading the device`} />
      {settings.length > 0 && (
        <Table
          label={t`Settings of the standard`}
          className="standard-rows fixed"
          headings={[t`Setting`, t`This unit`, t`Must be`, t`Range`]}
          rows={settings}
          keyOf={({ path }) => path}
          cellsOf={cellsOf}
        />
      )}
    </FormDialog>
  );
}
