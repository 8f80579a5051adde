import { plural, t } from '@lingui/core/macro';
import { TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { PlanAction, PlanEntry, RestorePlan } from '../../shared/backup';
import { codesOf, explain } from '../../shared/reasons';
import { hasRole } from '../../shared/roles';
import type { ItemClass } from '../../shared/tree';
import { ADVICE } from '../advice';
import { meaningAt } from '../devices/devices-store';
import { formats, translated } from '../language/language';
import { Button, EitherLabel } from '../ui/button';
import { Checkbox } from '../ui/checkbox';
import { Notice } from '../ui/notice';
import { Panel } from '../ui/panel';
import { Tag } from '../ui/tag';
import { ChangeTable } from '../values/change-table';
import type { RestoreChoices } from './backup-actions';
import { ClassChoice, KeepClasses } from './class-choice';
import { MappingPanel } from './mapping-panel';
import { Steady } from './steady';

export const CLASS_LABELS: [Exclude<ItemClass, 'setting' | 'read-only'>, string][] = [
  ['per-unit', t`Per-unit values`],
  ['secret', t`Secrets`],
  ['runtime', t`Runtime values`],
];

const SECTIONS: { action: PlanAction; title: string; detail?: string }[] = [
  { action: 'write', title: t`To write` },
  {
    action: 'rounded',
    title: t`Held back`,
    detail: t`The backup has them rounded, so the originals may have differed.`,
  },
  {
    action: 'uncertain',
    title: t`Uncertain`,
    detail: t`The same as far as this link shows; the backup has more digits.`,
  },
  { action: 'blocked', title: t`Cannot be written` },
  { action: 'missing', title: t`Only in the backup`, detail: t`The device has no such items.` },
  {
    action: 'excluded',
    title: t`Left as they are`,
    detail: t`They are not taken for settings. Correct a class that is wrong.`,
  },
];

const SETUP_SECTIONS: typeof SECTIONS = [...SECTIONS, { action: 'same', title: t`Right already` }];

export function entriesTo({ entries }: RestorePlan, action: PlanAction): PlanEntry[] {
  return entries.filter((entry) => entry.action === action);
}

interface Props {
  deviceId: string;
  /** An undo brings back all that it holds, of whatever class. */
  coversAll: boolean;
  isRepair?: boolean;
  plan: RestorePlan;
  choices: RestoreChoices;
  locked: boolean;
  onChoose: (change: Partial<RestoreChoices>) => void;
}

export function PlanSections(props: Props): ReactNode {
  const { plan, choices } = props;
  const { skip = [] } = choices;
  const tick = (paths: string[], on: boolean): void =>
    props.onChoose({
      skip: on ? skip.filter((path) => !paths.includes(path)) : [...skip, ...paths],
    });
  const sectionOf = ({ action, path }: PlanEntry): PlanAction =>
    action === 'excluded' && skip.includes(path) ? 'write' : action;
  // With a profile, the classes are known.
  const isCorrectable = ({ path, action, classSource }: PlanEntry): boolean =>
    !props.coversAll &&
    ['write', 'excluded'].includes(action) &&
    classSource !== undefined &&
    !hasRole(path, 'unique', 'convention') &&
    (!plan.profile || ['user', 'name', 'default', 'file', 'value'].includes(classSource));
  const held = (['rounded', 'blocked', 'missing', 'uncertain'] as const).some(
    (action) => entriesTo(plan, action).length > 0,
  );
  return (
    <>
      <Steady className="plan-head">
        <PlanChoices {...props} />
        {choices.include.includes('per-unit') && plan.source.nodeId !== plan.target.nodeId && (
          <Notice tone="warning">{t`This unit would take the identity and calibration of another.`}</Notice>
        )}
        {plan.warnings.length > 0 && (
          <Notice tone="warning">
            {plan.warnings
              .map((it) => translated(explain(it)))
              .map((text) => (
                <div key={text}>{text}</div>
              ))}
          </Notice>
        )}
        {!plan.entries.some((entry) => sectionOf(entry) === 'write') &&
          !held &&
          !codesOf(plan.warnings).includes('all-left-out') && <NothingToWrite plan={plan} />}
      </Steady>
      <MappingPanel
        plan={plan}
        mapping={choices.mapping ?? {}}
        locked={props.locked}
        onChange={(mapping) => props.onChoose({ mapping })}
      />
      {(plan.setup ? SETUP_SECTIONS : SECTIONS).map(({ action, title, detail }) => {
        const rows = plan.entries.filter((entry) => sectionOf(entry) === action);
        const unticked = rows.filter(({ path }) => skip.includes(path)).length;
        const ticked = formats.count(rows.length - unticked);
        const paths = rows.map(({ path }) => path);
        const changes = rows.map((entry) => ({
          ...entry,
          ...meaningAt(props.deviceId, entry.path),
          tick:
            action === 'write'
              ? {
                  disabled: props.locked,
                  checked: !skip.includes(entry.path),
                  onChange: (on: boolean) => tick([entry.path], on),
                }
              : undefined,
          classChoice: isCorrectable(entry) && (
            <ClassChoice deviceId={props.deviceId} entry={entry} locked={props.locked} />
          ),
          // Its values were saved as a secret's.
          ...(entry.action === 'write' && !entry.wanted && { class: 'secret' as const }),
          from: entry.current,
          to: entry.wanted,
          note:
            action === 'rounded'
              ? undefined
              : [...(entry.reasons ?? []), entry.why]
                  .map((it) => translated(explain(it, ADVICE)))
                  .filter(Boolean)
                  .join(' '),
          tag: entry.beyondRounding && (
            <Tag label={t`Differs beyond rounding`} icon={TriangleAlert} tone="bad" />
          ),
        }));
        return (
          changes.length > 0 && (
            <Panel
              key={action}
              title={title}
              detail={[
                unticked > 0
                  ? t`${ticked} of ${plural(rows.length, { one: '# item', other: '# items' })}`
                  : plural(rows.length, { one: '# item', other: '# items' }),
                detail,
              ]
                .filter(Boolean)
                .join('. ')}
              action={
                action === 'write' &&
                rows.length > 1 && (
                  <Button
                    variant="quiet"
                    isDisabled={props.locked}
                    onPress={() => tick(paths, unticked > 0)}
                  >
                    <EitherLabel is={unticked > 0} yes={t`Tick all`} no={t`Untick all`} />
                  </Button>
                )
              }
            >
              <ChangeTable
                headings={[
                  t`On the device`,
                  plan.setup
                    ? t`For this battery`
                    : props.isRepair
                      ? t`By the standard`
                      : t`In the backup`,
                ]}
                changes={changes}
                arrows={action === 'write'}
              />
            </Panel>
          )
        );
      })}
      <KeepClasses deviceId={props.deviceId} target={plan.target} locked={props.locked} />
      {plan.onlyOnDevice.length > 0 && (
        <Panel title={t`Only on the device`} detail={t`They keep their values.`}>
          <ul className="panel-body members">
            {plan.onlyOnDevice.map((path) => (
              <li key={path}>
                <code>{path}</code>
              </li>
            ))}
          </ul>
        </Panel>
      )}
    </>
  );
}

function PlanChoices({ plan, choices, locked, coversAll, isRepair, onChoose }: Props): ReactNode {
  const { include, acceptRounded, writeUncertain, allowCutOff = false } = choices;
  const offersClasses = !coversAll && !plan.setup && !isRepair;
  return (
    <div className="plan-choices" role="group" aria-label={t`What to write`}>
      {offersClasses && <span className="muted">{t`Besides settings, write`}</span>}
      {(offersClasses ? [['calibration', t`Calibration`] as const, ...CLASS_LABELS] : []).map(
        ([itemClass, label]) => (
          <Checkbox
            key={itemClass}
            label={label}
            disabled={locked}
            checked={include.includes(itemClass)}
            onChange={(on) =>
              onChoose({
                include: on ? [...include, itemClass] : include.filter((it) => it !== itemClass),
              })
            }
          />
        ),
      )}
      {(acceptRounded || entriesTo(plan, 'rounded').length > 0) && (
        <Checkbox
          label={t`Rounded values`}
          disabled={locked}
          checked={acceptRounded}
          onChange={(acceptRounded) => onChoose({ acceptRounded })}
        />
      )}
      {(allowCutOff || plan.entries.some(({ cutsOff }) => cutsOff)) && (
        <Checkbox
          label={t`What risks a cut-off`}
          disabled={locked}
          checked={allowCutOff}
          onChange={(allowCutOff) => onChoose({ allowCutOff })}
        />
      )}
      {(writeUncertain || entriesTo(plan, 'uncertain').length > 0) && (
        <Checkbox
          label={t`Uncertain values`}
          disabled={locked}
          checked={writeUncertain}
          onChange={(writeUncertain) => onChoose({ writeUncertain })}
        />
      )}
    </div>
  );
}

/** Green only if all of the file was held against the device. */
function NothingToWrite({ plan }: { plan: RestorePlan }): ReactNode {
  if (plan.setup)
    return <Notice tone="good" title={t`The device is set up for this battery already`} />;
  const isPartial = codesOf(plan.warnings).some((code) =>
    ['unnamed-ids', 'blank-cells', 'backup-incomplete'].includes(code),
  );
  return isPartial ? (
    <Notice tone="info" title={t`Nothing differs in what could be compared`} />
  ) : (
    <Notice tone="good" title={t`The device already has the settings in this backup`} />
  );
}
