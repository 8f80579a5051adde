import { t } from '../../../shared/language/english';
import {
  describeStatus,
  answerOf,
  remarksOn,
  type Measurement,
  type UnitRecord,
} from '../../../shared/provision';
import { withShortValues, wordLimits, wordValue } from '../../../shared/provision-readings';
import { stepTitle } from '../../../shared/provision-step-title';
import { overallVerdict, standingsOf, type UnitStanding } from '../../../shared/provision-verdicts';
import { showZonedTime } from '../../../shared/status/wording';
import { escapeMarkup } from '../../files/markup';
import { POLICY, element, pageStart, signatures } from '../../files/report-page';
import { PLAIN_VOICE, type Voice } from '../../files/voice';

const STYLE = `
@page { margin: 16mm }
body { font: 10pt/1.4 system-ui, sans-serif; color: #111; background: #fff; max-width: 180mm; margin: 2em auto }
header { display: flex; justify-content: space-between; align-items: center; gap: 2em }
h1 { font-size: 18pt; margin: 0 }
h1 small { display: block; font-size: 11pt; font-weight: 400 }
header strong { font-size: 22pt; border: 3px solid; padding: 0 .5em }
h2 { font-size: 11pt; margin: 1.6em 0 .3em; break-after: avoid }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { text-align: left; vertical-align: top; padding: .2em .8em .2em 0; border-bottom: 1px solid #ccc; overflow-wrap: anywhere }
th, td:first-child, td:last-child:nth-child(n + 3) { white-space: nowrap }
td:nth-child(3):not(:last-child) { min-width: 9em }
table:last-of-type td + td { font: 8pt/1.75 ui-monospace, monospace }
tr { break-inside: avoid }
footer { display: flex; gap: 2em; margin-top: 4em; break-inside: avoid }
footer span { flex: 1; border-top: 1px solid }`;

type Row = (string | undefined)[];

function section(title: string, head: string[], rows: Row[]): string {
  if (rows.length === 0) return '';
  const line = (cells: Row, tag: string): string =>
    `<tr>${cells.map((text) => element(tag, text)).join('')}</tr>`;
  const top = head.length > 0 ? `<thead>${line(head, 'th')}</thead>` : '';
  return `${element('h2', title)}\n<table>${top}<tbody>\n${rows.map((row) => line(row, 'td')).join('\n')}\n</tbody></table>`;
}

const timeOf = (iso: string | undefined, { say }: Voice): string | undefined =>
  iso && say(showZonedTime(iso));

function readingRow(reading: Measurement, voice: Voice): Row {
  return [
    reading.path,
    wordValue(reading, voice),
    wordLimits(reading, voice),
    voice.say(reading.passed ? t`passed` : t`failed`),
  ];
}

function factsOf(
  record: UnitRecord,
  outcome: string,
  lapsed: string | undefined,
  voice: Voice,
): Row[] {
  const { say, title } = voice;
  const { replaces } = record;
  return [
    [say(t`This run`), outcome === record.outcome ? undefined : record.outcome],
    [say(t`Reason`), record.reason && say(record.reason)],
    [say(t`Lapsed`), lapsed && say(lapsed)],
    ...record.warnings.map((text) => [say(t`Warning`), say(text)]),
    [say(t`Type`), record.type],
    [say(t`Node ID`), record.nodeId],
    [say(t`Firmware`), record.firmware],
    [say(t`Label`), record.scan],
    [say(t`Rework`), record.rework ? say(t`Yes`) : undefined],
    // Only the board that it replaces is told in words of ours.
    ...remarksOn(record).map(([name, text]) => [
      title(name),
      replaces && text.endsWith(replaces) ? say(text) : text,
    ]),
    ...record.steps
      .map(answerOf)
      .filter((answer) => answer !== undefined)
      .map(([name, text]) => [name, text === t`(secret)` ? say(text) : text]),
    [say(t`Recipe`), record.recipe.name],
    [say(t`Station`), `${record.station}, ${record.fixture}`],
    [say(t`Operator`), record.operator],
    [say(t`Started`), timeOf(record.started, voice)],
    [say(t`Finished`), timeOf(record.finished, voice)],
    [say(t`Record`), `${record.id}, ${record.software}`],
  ].filter(([, text]) => text);
}

/** One page to print and file. Only a unit that stands passed with every recipe gets the word "certificate". */
export function toCertificate(
  record: UnitRecord,
  { standings, lapsed }: UnitStanding = { standings: standingsOf([record]) },
  voice = PLAIN_VOICE,
): string {
  const { say } = voice;
  const { recipe } = record;
  const steps = record.steps.map(withShortValues);
  const outcome = overallVerdict(record, { standings, lapsed });
  const title = escapeMarkup(say(outcome === 'PASS' ? t`Test certificate` : t`Test report`));
  const unit = escapeMarkup(record.serial ?? record.nodeId ?? say(t`Unknown unit`));
  const readings = steps
    .flatMap(({ kind, measurements }) =>
      measurements.filter((it) => kind !== 'verify' || !it.passed),
    )
    .map((it) => readingRow(it, voice));
  const writes = steps
    .flatMap((step) => step.writes)
    .map((write) => [
      write.path,
      write.value === undefined ? say(t`(not recorded)`) : wordValue(write, voice),
      say(write.status),
    ]);
  const backup = { file: say(t`Final backup`), sha256: record.backupSha256 };
  const sections = [
    section(
      say(t`Verdict of each recipe`),
      [t`Recipe`, t`Last run`, t`Reason`, t`Verdict`].map(say),
      standings.map(({ recipe: name, run, reason, verdict }) => [
        name,
        timeOf(run?.started, voice),
        // Why a run was voided is in a user's words.
        verdict === 'VOID' ? reason : reason && say(reason),
        say(verdict),
      ]),
    ),
    section(say(t`Unit and run`), [], factsOf(record, outcome, lapsed, voice)),
    section(
      say(t`Steps`),
      [t`No.`, t`Step`, t`Result`].map(say),
      steps.map((step, at) => [
        `${at + 1}`,
        stepTitle(step, voice.title),
        say(describeStatus(step)),
      ]),
    ),
    section(say(t`Measurements`), [t`Item`, t`Value`, t`Limits`, t`Result`].map(say), readings),
    section(say(t`Values written`), [t`Item`, t`Value`, t`Result`].map(say), writes),
    section(
      say(t`Files`),
      [say(t`File`), 'SHA-256'],
      [recipe, ...recipe.files, backup].flatMap((it) => (it.sha256 ? [[it.file, it.sha256]] : [])),
    ),
  ];
  return `${pageStart(voice)}
<meta charset="utf-8">
${POLICY}
<title>${title} ${unit}</title>
<style>${STYLE}
</style>
<header><h1><small>${title}</small>${unit}</h1>${element('strong', say(outcome))}</header>
<main>
${sections.filter(Boolean).join('\n')}
</main>
<footer>${signatures(say(t`Checked by`), voice)}</footer>
</html>
`;
}
