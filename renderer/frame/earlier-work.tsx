import { t } from '@lingui/core/macro';
import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import { create } from 'zustand';
import { WORK_LABELS, type EndedWork, type WorkKind } from '../../shared/contract/models';
import { listed } from '../../shared/format-value';
import { readTree } from '../devices/device-actions';
import { useDevices } from '../devices/devices-store';
import { studio } from '../host/studio';
import { translated } from '../language/language';
import { IconButton } from '../ui/button';
import { Notice } from '../ui/notice';

const useEarlierWork = create<{ running: WorkKind[]; ended: EndedWork[] }>(() => ({
  running: [],
  ended: [],
}));

/** Jobs outlive the page that started them, and their results would reach no one. */
export function followEarlierWork(): void {
  void studio.call('listWork', {}).then((running) => useEarlierWork.setState({ running }));
  studio.on('workEnded', (work) => {
    const { running, ended } = useEarlierWork.getState();
    const index = running.indexOf(work.kind);
    if (index < 0) return;
    useEarlierWork.setState({ running: running.toSpliced(index, 1), ended: [...ended, work] });
    for (const { id, link } of useDevices.getState().devices)
      if (link === 'online') void readTree(id);
  });
}

/** For when the user has seen the result itself. */
export function dismissEarlierWork(kind: WorkKind): void {
  useEarlierWork.setState(({ ended }) => ({ ended: ended.filter((it) => it.kind !== kind) }));
}

export function EarlierWork(): ReactNode {
  const { running, ended } = useEarlierWork();
  const failed = ended.find(({ succeeded }) => !succeeded);
  const last = failed ?? ended.at(-1);
  const dismiss = (): void => useEarlierWork.setState({ ended: [] });
  if (running.length === 0 && !last) return null;
  const kinds = last && running.length === 0 ? [last.kind] : [...new Set(running)];
  const work = translated(listed(kinds.map((kind) => WORK_LABELS[kind])));
  const isRack = last?.kind === 'rack';
  const failure = isRack ? t`Not all of it is done` : t`It has failed`;
  const where = isRack ? t`The rack's page has the result.` : t`History shows what the unit holds.`;
  return (
    <section className="running-log must-be-read" aria-label={t`Work from before the reload`}>
      {last && running.length === 0 ? (
        <Notice
          tone={failed ? 'bad' : 'good'}
          title={failed ? failure : t`It is done`}
          action={<IconButton label={t`Dismiss`} icon={X} onPress={dismiss} />}
        >
          {t`The page was reloaded during ${work}.`}{' '}
          {failed && (translated(failed.problem) ?? where)}
        </Notice>
      ) : (
        <Notice tone="info" title={t`Still at work`}>
          {t`The page was reloaded during ${work}.`} {t`Leave the unit connected.`}
        </Notice>
      )}
    </section>
  );
}
