import { t } from '@lingui/core/macro';
import { Trans } from '@lingui/react/macro';
import { Power } from 'lucide-react';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import type { StationState } from '../../shared/contract/provision';
import { studio } from '../host/studio';
import { defineTask } from '../state/tasks';
import { Button } from '../ui/button';
import { Confirm } from '../ui/confirm';
import { Failure } from '../ui/notice';
import { Page, PageNews } from '../ui/page';
import { ScreenHeader } from '../ui/screen-header';
import { ExportNews } from './export-news';
import { Figures } from './figures';
import { FixtureTile } from './fixture-tile';
import { RecipeNews } from './recipe-news';
import { StationSetup } from './station-setup';
import { STATION_ID, useStation } from './station-store';
import { StatisticsPanel } from './statistics-panel';
import { UnitSearch } from './unit-search';
import './station.css';
import './tile.css';

const closing = defineTask();

export function StationScreen(): ReactNode {
  const { settings, state } = useStation();
  if (state) return <OpenStation state={state} />;
  return settings && <StationSetup settings={settings} />;
}

function OpenStation({ state }: { state: StationState }): ReactNode {
  const { recipe, fixtures, statistics } = state;
  const [asking, setAsking] = useState(false);
  const task = closing.use(STATION_ID);
  const close = (): void => void closing.run(STATION_ID, () => studio.call('closeStation', {}));
  const busy = fixtures.some(({ phase }) => phase === 'running');
  const facts: [string, string][] = [
    [t`Station`, state.station],
    [t`Operator`, state.operator],
    [t({ message: 'Store', context: 'of records' }), state.store],
  ];

  const tiles = useRef<HTMLDivElement>(null);
  const waiting = fixtures
    .map(({ phase, question, alarm }) => question?.id ?? (phase === 'ready' && !alarm))
    .join();
  useEffect(() => {
    // A scanner types wherever the focus is, so a field that has it keeps it.
    if (document.activeElement?.closest('input, [role$="dialog"]')) return;
    tiles.current?.querySelector('input')?.focus();
  }, [waiting]);

  return (
    <>
      <ScreenHeader title={recipe.name} facts={facts}>
        <Button
          icon={Power}
          isBusy={task.running}
          onPress={() => (busy ? setAsking(true) : close())}
        >{t`Close station`}</Button>
      </ScreenHeader>
      <Page>
        <div className={fixtures.length > 4 ? 'fixtures many' : 'fixtures'} ref={tiles}>
          {fixtures.map((fixture, index) => (
            <FixtureTile key={index} index={index} state={fixture} recipe={recipe} />
          ))}
        </div>
        <Figures statistics={statistics} />
        <UnitSearch store="" />
        <StatisticsPanel store="" recipe={recipe.name} />
        <PageNews>
          <Failure title={t`Could not close the station`} error={task.error} />
          <ExportNews of="units" />
          <RecipeNews state={state} />
        </PageNews>
      </Page>
      {asking && (
        <Confirm
          title={t`Stop the runs that are going on?`}
          action={t`Stop and close`}
          onConfirm={close}
          onClose={() => setAsking(false)}
        >
          <Trans>
            Their units are recorded as ABORTED. They keep their serial numbers, and can be run
            again.
          </Trans>
        </Confirm>
      )}
    </>
  );
}
