import { plural, t } from '@lingui/core/macro';
import { LogIn, Play, Undo2 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { effectOf, warningBefore, type Runnable } from '../../shared/actions';
import { sameValue } from '../../shared/compare-values';
import type { CallPreview, DeviceInfo } from '../../shared/contract/models';
import { titleOf } from '../../shared/names';
import { hasRole } from '../../shared/roles';
import { isSecretName } from '../../shared/secrets';
import { describeStoring, hasCallSucceeded, type CallReport } from '../../shared/outcome';
import { storingIn } from '../../shared/profile/storing';
import { explain } from '../../shared/reasons';
import { shapeOfParameter } from '../../shared/shape';
import { parentOf, type Parameter } from '../../shared/tree';
import { showRestore } from '../backups/backup-actions';
import { readTree } from '../devices/device-actions';
import { meaningAt, noteReadBack, values } from '../devices/devices-store';
import { studio } from '../host/studio';
import { translated } from '../language/language';
import { askForLogin } from '../login/login-dialog';
import { createKeyedStore } from '../state/keyed-store';
import { defineTask } from '../state/tasks';
import { Button } from '../ui/button';
import { Remark } from '../ui/notice';
import { ChangeTable } from '../values/change-table';
import { checkTyped, decimalComma, untranslated } from '../values/check-input';
import { formatMeaning, formatQuantity, formatRange, formatShort } from '../values/display';
import { CallDialog } from './call-dialog';
import { dropOutcomes, dropReplacedOutcomes } from './edits-store';
import { Row } from './row';
import { refreshGroup } from './use-live-values';

/** By unit and path. A row is built anew after a restart, and its result must outlast that. */
const calling = defineTask();
const reports = createKeyedStore<{ report?: CallReport }>({});

interface Props {
  device: DeviceInfo;
  node: Runnable;
}

export function FunctionRow({ device, node }: Props): ReactNode {
  if (!hasRole(node.path, 'login')) return <CallRow device={device} node={node} />;
  return (
    <Row node={node}>
      <span className="row-value">
        <Button
          icon={LogIn}
          isDisabled={device.link !== 'online'}
          onPress={() => askForLogin(device.id)}
        >{t`Log in…`}</Button>
      </span>
    </Row>
  );
}

function CallRow({ device, node }: Props): ReactNode {
  const { path, title } = node;
  const parameters = node.kind === 'function' ? node.parameters : [];
  const key = `${device.id} ${device.unitNumber} ${path}`;
  const [texts, setTexts] = useState<Record<number, string>>({});
  const [wasTried, setTried] = useState(false);
  const [preview, setPreview] = useState<CallPreview>();
  const task = calling.use(key);
  const last = reports.use(key, (state) => state.report);
  const isOld = values.use(device.id, ({ items }) =>
    last?.moved.some(({ path: moved, after }) => {
      const now = items.get(moved)?.value;
      return now && after && !sameValue(now, after);
    }),
  );
  const report = isOld ? undefined : last;

  // Generated names such as `xAddi32_1` differ only in what a title leaves out.
  const titles = parameters?.map((it) => it.title ?? titleOf(it.name)) ?? [];
  const labelOf = ({ name, title: stated = titleOf(name) }: Parameter): string =>
    new Set(titles).size < titles.length ? name : stated;
  const typed = parameters?.map((parameter, index) => {
    const [item, shape] = [{ ...parameter, path: parameter.name }, shapeOfParameter(parameter)];
    const text = texts[index] ?? '';
    const checked = checkTyped(item, shape, text);
    return { item, label: labelOf(parameter), sent: untranslated(item, shape, text), ...checked };
  });
  const invalid = typed?.find(({ error }) => error);
  const understood = typed?.flatMap(({ item, label, value }) =>
    value && !isSecretName(item.name)
      ? `${label} ${formatMeaning(item, value) ?? formatQuantity(value, item.unit)}`
      : [],
  );
  const args = typed?.map(({ sent }) => sent) ?? texts[0]?.match(/\S+/g) ?? [];
  const call = { deviceId: device.id, path, args, decimalComma };

  const run = async ({ cutsOff, mayRestart }: CallPreview): Promise<void> => {
    const done = await studio.call('callFunction', { ...call, allowCutOff: cutsOff });
    noteReadBack(device.id, { ...done, outcomes: [] });
    reports.update(key, { report: done });
    const isWide = mayRestart || done.moved.length > 0;
    // The value of a secret is not known here, so nothing else could show that it is lost.
    if (isWide) dropOutcomes(device.id, ({ after }) => !after);
    dropReplacedOutcomes(device.id, done.moved);
    void (isWide ? readTree(device.id) : refreshGroup(device.id, parentOf(path)));
  };
  const start = (): void => {
    if (task.running || preview || device.link !== 'online') return;
    reports.reset(key);
    calling.forgetError(key);
    setTried(true);
    if (invalid) return;
    void calling.run(key, async () => {
      const asked = await studio.call('previewCall', call);
      const isUnsaved = asked.undoWarnings.some(({ code }) => code === 'undo-unsaved');
      if (asked.warning ?? (asked.cutsOff || asked.cautions.length > 0 || isUnsaved))
        setPreview(asked);
      else await run(asked);
    });
  };

  return (
    <Row node={node}>
      {(parameters ?? [{ name: '', title: t`Arguments` }]).map((parameter: Parameter, index) => (
        <label key={index} className="row-below parameter" style={{ gridRow: index + 2 }}>
          <span className="truncated" title={parameter.name || undefined}>
            {labelOf(parameter)}
          </span>
          <input
            type={isSecretName(parameter.name) ? 'password' : 'text'}
            autoComplete="off"
            spellCheck={false}
            placeholder={parameters ? hintFor(parameter) : t`if any, with spaces between`}
            value={texts[index] ?? ''}
            onChange={(event) => {
              setTexts({ ...texts, [index]: event.target.value });
              setTried(false);
              calling.forgetError(key);
            }}
            onKeyDown={(event) => {
              if (event.key !== 'Enter') return;
              event.preventDefault();
              start();
            }}
          />
          <span>{parameter.unit}</span>
        </label>
      ))}
      <span className="row-value">
        <Button
          icon={Play}
          aria-label={t`Run ${title}`}
          isBusy={task.running}
          isDisabled={device.link !== 'online'}
          onPress={start}
        >
          {warningBefore(node, effectOf(node, storingIn(device.storing, [node])))
            ? t`Run…`
            : t`Run`}
        </Button>
      </span>
      <div className="row-result" role="status">
        {wasTried && invalid && (
          <Remark tone="bad">
            {invalid.label}: {invalid.error}
          </Remark>
        )}
        {task.error && <Remark tone="bad">{translated(task.error)}</Remark>}
        {report && <Result report={report} />}
      </div>
      {report && report.moved.length > 0 && <Changes device={device} path={path} report={report} />}
      {preview && (
        <CallDialog
          device={device}
          title={title}
          preview={preview}
          args={understood ?? preview.args}
          onClose={() => setPreview(undefined)}
          onConfirm={() => void calling.run(key, () => run(preview))}
        />
      )}
    </Row>
  );
}

function hintFor(parameter: Parameter): string | undefined {
  const { choices, min, max } = parameter;
  if (choices) return choices.map(({ label }) => label).join(', ');
  return (min ?? max) === undefined ? undefined : formatRange(parameter);
}

function Result({ report }: { report: CallReport }): ReactNode {
  const { result, failed, restarted, moved, storing, problems, cautions } = report;
  const text = [
    failed ? t`Failed.` : restarted ? t`The unit has restarted.` : t`Done.`,
    result && t`It returned ${formatShort(result)}.`,
    moved.length > 0 && t`It changed ${plural(moved.length, { one: '# item', other: '# items' })}.`,
    (storing.state === 'failed' ||
      (!restarted && moved.some((item) => item.class !== 'runtime'))) &&
      translated(describeStoring(storing)),
  ];
  return (
    <>
      <Remark tone={hasCallSucceeded(report) ? 'good' : 'bad'}>
        {text.filter(Boolean).join(' ')}
      </Remark>
      {[...problems, ...cautions].map((remark) => (
        <Remark key={explain(remark)} tone={problems.includes(remark) ? 'bad' : 'warning'}>
          {translated(explain(remark))}
        </Remark>
      ))}
    </>
  );
}

function Changes(props: { device: DeviceInfo; path: string; report: CallReport }): ReactNode {
  const { device, path, report } = props;
  const deviceId = device.id;
  const undo = (): void =>
    void calling.run(`${deviceId} ${device.unitNumber} ${path}`, async () => {
      const { writes } = await studio.call('readHistory', { deviceId });
      const time = writes.find(({ call }) => call === path)?.time ?? '';
      showRestore(deviceId, await studio.call('holdUndo', { deviceId, time }));
    });
  return (
    <div className="row-changes">
      <Button icon={Undo2} isDisabled={device.link !== 'online'} onPress={undo}>{t`Undo…`}</Button>
      <ChangeTable
        headings={[t`Before`, t`After`]}
        changes={report.moved.map((item) => ({
          ...meaningAt(deviceId, item.path),
          ...item,
          from: item.before,
          to: item.after,
        }))}
      />
    </div>
  );
}
