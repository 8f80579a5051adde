import type { RECORD_CALLS } from '../../../shared/contract/provision';
import { StudioError } from '../../../shared/errors';
import { t } from '../../../shared/language/english';
import type { UnitRecord } from '../../../shared/provision';
import { summarizeRun, type RunSummary } from '../../../shared/provision-runs';
import { statisticsByRecipe } from '../../../shared/provision-statistics';
import { toCsv } from '../../files/csv';
import { toCertificate } from '../../provision/reports/certificate';
import { RecordsCsv } from '../../provision/reports/csv';
import { openStore, recordsSince } from '../../provision/store/open-store';
import type { UnitStore } from '../../provision/store/store';
import { readRuns, runsMatching } from '../../provision/survey/run-summaries';
import { findRecords, standingOf } from '../../provision/unit-history';
import { voidScan } from '../../provision/void-scan';
import { exportName } from '../host/files';
import type { Handlers, HostFiles } from '../host/handlers';
import { loadVoice } from '../host/load-voice';
import { startOfDay, type OpenStation } from './provision-station';

/** Older runs are found by searching. */
const MOST_LISTED = 500;

/** What the studio reads from a store: the open station's, or else the one that is named. */
export function unitRecordHandlers(
  files: HostFiles,
  stationNow: () => OpenStation | undefined,
): Handlers<keyof typeof RECORD_CALLS> {
  async function using<T>(
    place: string,
    work: (store: UnitStore) => Promise<T>,
    readOnly = true,
  ): Promise<T> {
    const station = stationNow();
    if (station) return work(station.setup.store);
    const store = await openStore(place || undefined, { readOnly });
    return work(store).finally(() => store.close());
  }

  return {
    findUnit: ({ store, unit }, job) =>
      using(store, async (open) => {
        const own = (await findRecords(open, unit)).map(summarizeRun);
        const isPart = own.length === 0;
        return { ...listOf(isPart ? await runsMatching(open, unit, job) : own), isPart };
      }),
    listToday: async ({ store }) =>
      listOf(await using(store, (open) => readRuns(open, { since: startOfDay() }))),
    readRun: ({ store, id }) =>
      using(store, async (open) => {
        const record = await requireRecord(open, id);
        return { record, ...(await standingOf(open, record)) };
      }),
    readStatistics: async ({ store, days }, job) => {
      const since = days === undefined ? undefined : startOfDay(days - 1);
      return statisticsByRecipe(await using(store, (open) => readRuns(open, { since, ...job })));
    },
    voidScan: async ({ store, nodeId, scan, operator, reason }) => {
      const by = stationNow()?.setup.operator ?? operator;
      const result = await using(
        store,
        (open) => voidScan(open, nodeId, { by, reason, scan }),
        false,
      );
      stationNow()?.noteVoided(result.runs);
      return result;
    },
    exportUnits: async ({ store, onlyToday }) => {
      const csv = new RecordsCsv();
      await using(store, async (open) => {
        for await (const record of recordsSince(open, onlyToday ? startOfDay() : undefined))
          csv.add(record);
      });
      if (csv.isEmpty) throw new StudioError('missing', t`There are no such records yet.`);
      return files.save({
        name: exportName(['units'], 'csv'),
        content: toCsv(csv.toTable()),
        secret: false,
      });
    },
    exportRun: async ({ store, nodeId, id, part, speech }) => {
      const file = await using(store, async (open) => {
        const record = await requireRecord(open, id);
        const content =
          part === 'backup'
            ? await open.backupOf(id)
            : toCertificate(record, await standingOf(open, record), await loadVoice(speech));
        if (!content)
          throw new StudioError(
            'missing',
            part === 'backup'
              ? t`The store has no backup of this run.`
              : t`The store has no certificate of this run.`,
          );
        const kind = part === 'certificate' && record.outcome !== 'PASS' ? 'report' : part;
        const name = exportName(
          [record.serial ?? nodeId, kind],
          part === 'backup' ? 'json' : 'html',
        );
        return { name, content, secret: false };
      });
      return files.save(file);
    },
  };
}

function listOf(runs: RunSummary[]): { runs: RunSummary[]; total: number } {
  const listed = runs.slice(0, MOST_LISTED).map((run) => ({ ...run, readings: [] }));
  return { runs: listed, total: runs.length };
}

async function requireRecord(store: UnitStore, id: string): Promise<UnitRecord> {
  const record = await store.recordOf(id);
  if (record) return record;
  throw new StudioError('missing', t`The store has no record of this run.`);
}
