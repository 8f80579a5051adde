import { Save } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { DeviceInfo } from '../../shared/contract/models';
import { messageOf } from '../../shared/errors';
import { isStoreName } from '../../shared/names';
import type { Outcome } from '../../shared/outcome';
import { nameOf } from '../../shared/tree';
import { trees, values } from '../devices/devices-store';
import { mayHaveChanged } from '../history/history-store';
import { studio } from '../host/studio';
import { Button } from '../ui/button';
import { Remark, type Tone } from '../ui/notice';

const OFFER = 'This firmware may keep it over a restart only once it is stored.';

/** What is left to do after a write: store it, and restart. */
export function AfterWrite({
  device,
  outcomes,
}: {
  device: DeviceInfo;
  outcomes: Outcome[];
}): ReactNode {
  const [report, setReport] = useState<{ tone: Tone; text: string }>();
  const [running, setRunning] = useState(false);
  const changed = outcomes
    .filter(mayHaveChanged)
    .flatMap(({ path }) => values.get(device.id).items.get(path) ?? []);
  const restarting = changed.filter((item) => item.needsRestart).map(({ title }) => title);
  const store = trees
    .get(device.id)
    .nodes?.find(
      (node) =>
        node.kind === 'function' && !node.parameters?.length && isStoreName(nameOf(node.path)),
    );
  const run = async (path: string): Promise<void> => {
    setRunning(true);
    try {
      const { failed } = await studio.call('callFunction', { deviceId: device.id, path, args: [] });
      setReport(
        failed ? { tone: 'bad', text: `${path} failed.` } : { tone: 'good', text: 'Stored' },
      );
    } catch (error) {
      setReport({ tone: 'bad', text: messageOf(error) });
    }
    setRunning(false);
  };
  return (
    <>
      {store && changed.some((item) => item.class !== 'runtime') && (
        <>
          <Remark tone={report?.tone ?? 'info'}>{report?.text ?? OFFER}</Remark>
          {report?.tone !== 'good' && (
            <Button icon={Save} isBusy={running} onPress={() => void run(store.path)}>
              Store now
            </Button>
          )}
        </>
      )}
      {restarting.length > 0 && (
        <Remark tone="warning">Restart the device to apply {restarting.join(', ')}.</Remark>
      )}
    </>
  );
}
