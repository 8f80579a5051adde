import { StudioError } from '../../shared/errors';
import type { SerialSource } from './recipe/serial-source';
import { matchesWhole } from './recipe/templates';
import { failure, type Run } from './run';
import { reserveSerial } from './serial-numbers';
import { askOperator } from './steps/prompt';
import { storeKey } from './store/store';
import type { TwinWatch } from './twins';

/** Fills the placeholders that hold from the start, and has the label scanned if need be. */
export async function greetUnit(run: Run): Promise<void> {
  const { record, values, setup, options } = run;
  const { nodeId, station, operator } = record;
  const now = new Date(record.started);
  const local = new Date(now.getTime() - now.getTimezoneOffset() * 60_000);
  const known = {
    nodeId,
    station,
    operator,
    date: local.toISOString().slice(0, 10),
    time: now.toISOString().replace(/\.\d+/, ''),
    timestamp: String(Math.floor(now.getTime() / 1000)),
  };
  for (const [name, text] of Object.entries(known)) if (text !== undefined) values.set(name, text);

  const { scan: wanted } = setup.recipe;
  const secret = values.isSecret('scan');
  const question = { text: 'Scan the label.', input: 'scan', secret };
  const scan =
    options.scan?.trim() ?? (wanted && (await askOperator(run, question, wanted.pattern)));
  if (scan === undefined) return;
  values.set('scan', scan);
  if (!secret) record.scan = scan;
  const { pattern = '.+' } = wanted ?? {};
  if (!matchesWhole(pattern, scan)) throw failure(`The label "${scan}" does not match ${pattern}.`);
}

/** Gives the unit its serial number, which is on disk when this returns. */
export async function numberUnit(run: Run, source: SerialSource, twins: TwinWatch): Promise<void> {
  const { record, values } = run;
  const { store, dryRun } = run.setup;
  const { nodeId } = record;
  if (!nodeId) throw failure('The unit has no node ID, so no serial number can be tied to it.');
  const scan = values.has('scan') ? values.fill('{scan}') : undefined;
  const held = await store.claimOf('units', nodeId);
  if (held) await twins.checkHistory(held.serial);
  const claim = held ?? (await reserveSerial(store, source, { nodeId, scan }, { dryRun }));
  record.serial = claim.serial;
  record.returning = held && true;
  record.marks ??= [];

  const onLabel = source.series ? claim.serial : (source.at(0, scan)?.serial ?? '');
  if (storeKey(onLabel) !== storeKey(claim.serial))
    throw failure(
      `This unit has the serial number ${claim.serial}, but its label says ${onLabel}.`,
    );
  const filled = source.valuesOf(claim);
  if (!filled)
    throw new StudioError(
      'usage',
      `This unit is ${claim.serial}, which the units file lacks. Add its row.`,
    );
  for (const [name, text] of filled) values.set(name, text);
}
