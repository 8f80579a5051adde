import { safeFileName } from '../../shared/backup';
import { summaryOf } from '../../shared/diagnosis';
import { unitName } from '../../shared/labels';
import { t } from '../../shared/language/english';
import { hasRole, type Role } from '../../shared/roles';
import { hideCredentialsIn, isHarmless } from '../../shared/secrets';
import { describeAges, describeBattery, describeVerdict } from '../../shared/standard';
import {
  headlineOf,
  type ChangedSetting,
  type FullStatus,
  type VisitNotes,
} from '../../shared/status/status';
import { translateEvent, translateList } from '../../shared/status/translate-event';
import {
  describeCells,
  inWords,
  isWorded,
  sentences,
  showInput,
  showKeyValue,
  showTime,
} from '../../shared/status/wording';
import { StudioError } from '../../shared/errors';
import { writeKeepingEarlier } from '../files/keep-earlier';
import { POLICY, element, pageStart, signatures, table } from '../files/report-page';
import { PLAIN_VOICE, type Voice } from '../files/voice';
import { DIALECTS } from '../protocol/dialects';
import type { Inspection } from './read-status';
import { diagnosisFor, type ReportedDiagnosis } from './report-diagnosis';
import { LEFT_OUT, settingSection } from './report-settings';

export const REPORT_EVENTS = 20;
const REPORT_TRIPS = 5;

export interface Visit {
  /** ISO 8601. */
  start: string;
  changes: ChangedSetting[];
}

const STYLE = `
@page { margin: 16mm }
body { max-width: 760px; margin: 32px auto; padding: 0 16px; color: #1a202a; background: #fff; font: 13px/1.45 system-ui, sans-serif }
@media print { body { margin: 0; padding: 0; font-size: 10pt } }
h1 { margin: 0; font-size: 22px }
h2 { margin: 22px 0 6px; padding-bottom: 4px; border-bottom: 1.5px solid; font-size: 15px; break-after: avoid }
h3 { margin: 14px 0 2px; font-size: 13px; break-after: avoid }
p { margin: 4px 0 }
table { width: 100%; border-collapse: collapse; table-layout: fixed }
th, td { padding: 3px 12px 3px 0; border-bottom: 1px solid #dfe3e8; text-align: left; vertical-align: top; overflow-wrap: anywhere }
th, .muted, .raw td:last-child { color: #586272; font-weight: 400 }
.facts td:first-child { width: 30%; color: #586272 }
.facts td, .notes { white-space: pre-wrap; overflow-wrap: anywhere }
.raw td:last-child { font: 11px/1.7 ui-monospace, monospace }
figure { margin: 10px 0 }
tr, figure, .verdict, .sign { break-inside: avoid }
.verdict { margin-top: 16px; padding: 10px 14px; border: 1.5px solid #586272; border-radius: 6px }
.verdict strong { font-size: 15px }
.ok { border-color: #14703f } .warning { border-color: #9a6200 } .fault { border-color: #b3261e } .fault strong { color: #b3261e }
.sign { display: flex; gap: 24px; margin-top: 56px }
.sign span { flex: 1; border-top: 1px solid; color: #586272 }`;

const facts = (rows: [string, string | undefined][]): string =>
  table(
    rows.flatMap(([label, text]) => (text ? [[label, text]] : [])),
    'facts',
  );

/** The words for a value of the item at that path. A device's own text stays as it is. */
function valueIn({ items }: Inspection, { say }: Voice, path: string, text: string): string {
  return isWorded(items.find((it) => it.path === path)?.value) ? say(text) : text;
}

function changeSection(
  heading: string,
  changes: ChangedSetting[],
  inspection: Inspection,
  voice: Voice,
): string[] {
  const { say } = voice;
  const rows = changes.map(({ title, before = '—', now = '—', path, isPrivate }) => [
    voice.title(title),
    ...[before, now].map((it) =>
      isPrivate ? say(LEFT_OUT) : valueIn(inspection, voice, path, it),
    ),
    path,
  ]);
  return [
    element('h2', say(heading)),
    rows.length > 0
      ? table(rows, 'raw', [t`Setting`, t`Before`, t`Now`, t`Item`].map(say))
      : element('p', say(t`No setting has changed.`)),
  ];
}

function stateSection(inspection: Inspection, voice: Voice): string[] {
  const { state, values, cells, events } = inspection.status;
  const { say, title } = voice;
  const eachCell = cells?.inputs.map((it) => `${it.number}: ${say(showInput(it, cells))}`);
  const eventRows = events
    .map((event) => translateEvent(event, say))
    .map(({ time, text, detail, readings }): [string, string] => [
      say(time ? showTime(time) : t`No time`),
      sentences(`${text}.`, detail, readings && `(${readings})`),
    ]);
  return [
    element('h2', say(t`State`)),
    facts([
      [title(state?.title ?? ''), state && valueIn(inspection, voice, state.path, state.text)],
      ...values.map((value): [string, string] => [title(value.title), say(showKeyValue(value))]),
      [say(t`Cells`), cells && translateList(describeCells(cells), say)],
      [say(t`Each cell`), eachCell?.map((text) => text.replaceAll(' ', '\u00a0')).join(' · ')],
    ]),
    ...(events.length > 0 ? [element('h2', say(t`Latest events`)), facts(eventRows)] : []),
  ];
}

/** Of a departure, only the title: its values may be text that is not to be handed on. */
function conformitySection({ conformity }: Inspection, { say, title }: Voice): string[] {
  const { standards = [], battery } = conformity ?? {};
  const rows = standards
    .filter(({ state }) => state !== 'unconcerned')
    .map((it) => [
      say(describeVerdict(it)),
      [...it.departures, ...it.unsure].map((setting) => title(setting.title)).join(', '),
    ]);
  if (battery) {
    const details = [
      battery.findings.map(({ text }) => text),
      battery.doubts,
      describeAges(battery) ?? [],
    ];
    rows.push([say(describeBattery(battery)), details.flat().map(say).join(' ')]);
  }
  return rows.length > 0 ? [element('h2', say(t`Standards`)), table(rows, 'facts')] : [];
}

function diagnosisSection({ diagnosis, chart }: ReportedDiagnosis, { say }: Voice): string[] {
  const { from = '', to = '', findings, trips, sound, unknown } = diagnosis;
  const latest = trips
    .slice(-REPORT_TRIPS)
    .map(({ time, text, detail }): [string, string] => [
      say(showTime(time)),
      `${say(text)}. ${say(detail)}`,
    ]);
  const caption = sentences(
    chart && say(t`From ${showTime(new Date(chart.from).toISOString())}.`),
    trips.length > 0 && say(t`A dotted upright line is a trip.`),
  );
  const heading =
    trips.length > REPORT_TRIPS ? t`The last ${REPORT_TRIPS} of ${trips.length} trips` : t`Trips`;
  const remarks = (title: string, lines: string[]): string[] =>
    lines.length > 0 ? [element('h3', say(title)), element('p', lines.map(say).join(' '))] : [];
  return [
    element('h2', say(t`Diagnosis`)),
    element('p', say(t`${summaryOf(diagnosis)}, from ${showTime(from)} to ${showTime(to)}.`)),
    ...findings.flatMap(({ text, evidence, advice }) => [
      element('h3', say(text)),
      facts([
        [say(t`Evidence`), evidence.map(say).join(' ')],
        [say(t`What to do`), say(advice)],
      ]),
    ]),
    ...(chart ? [`<figure>${chart.svg}${element('figcaption', caption, 'muted')}</figure>`] : []),
    ...(trips.length > 0 ? [element('h3', say(heading)), facts(latest)] : []),
    ...remarks(t`In order`, sound),
    ...remarks(t`What these values cannot show`, unknown),
  ];
}

function identitySection({ status, items }: Inspection, { say }: Voice): string[] {
  const { device, label, backup } = status;
  const textOf = (role: Role): string | undefined => {
    const item = items.find((it) => hasRole(it.path, role) && isHarmless(it));
    return item?.value && inWords(item, item.value);
  };
  return [
    element('h2', say(t`Identity`)),
    facts([
      [say(t`Manufacturer`), device.manufacturer],
      [say(t`Type`), device.type],
      [say(t`Node ID`), device.nodeId],
      [say(t`Serial number`), textOf('serial')],
      [say(t`Hardware`), textOf('hardware')],
      [say(t`Firmware`), device.firmware],
      [say(t`Protocol`), DIALECTS[device.dialect].label],
      [say(t`Last backup`), say(backup ? showTime(backup.created) : t`None in the library`)],
      [say(t`Notes on this unit`), hideCredentialsIn(label?.note)],
    ]),
  ];
}

/** One HTML file that needs nothing else, laid out for paper. */
export function serviceReport(
  inspection: Inspection,
  visit?: Visit,
  diagnosed?: ReportedDiagnosis,
  { technician = '', note = '' }: VisitNotes = {},
  voice = PLAIN_VOICE,
): string {
  const { say } = voice;
  const { status } = inspection;
  const { device, label, backup, faults, warnings, caveat } = status;
  // A battery that trips under load has no fault at rest, and must not get a green box for that.
  const findings = diagnosed?.diagnosis.findings ?? [];
  const tone = status.health === 'ok' && findings.length > 0 ? 'warning' : status.health;
  const remarks = [
    ...faults.map(({ text, detail }) => (detail ? `${say(text)}. ${say(detail)}` : say(text))),
    ...[warnings, caveat ?? [], status.clock ?? []].flat().map(say),
    ...findings.map(({ text }) => `${say(t`Diagnosis`)}: ${say(text)}`),
  ];
  const title = `${say(t`Service report`)}: ${unitName(device, label)}`;
  const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
  const showsBackup = backup && (!visit || Date.parse(backup.since) < Date.parse(visit.start));
  const changes = (heading: string, changed: ChangedSetting[]): string[] =>
    changeSection(heading, changed, inspection, voice);
  return [
    `${pageStart(voice)}<head><meta charset="utf-8">`,
    POLICY,
    `${element('title', title)}<style>${STYLE}</style></head><body>`,
    element('h1', title),
    element(
      'p',
      [`${say(showTime(status.time))} (${timeZone})`, 'ThingSet Studio'].join(' · '),
      'muted',
    ),
    facts([
      [say(t`Customer`), label?.customer],
      [say(t`Site`), label?.site],
      [say(t`Battery`), label?.battery],
      [say(t`Technician`), technician.trim()],
    ]),
    `<div class="verdict ${tone}">${element('strong', say(headlineOf(status)))}`,
    ...remarks.map((remark) => element('p', remark)),
    '</div>',
    ...conformitySection(inspection, voice),
    ...(note.trim()
      ? [element('h2', say(t`Notes of this visit`)), element('p', note.trim(), 'notes')]
      : []),
    ...(diagnosed ? diagnosisSection(diagnosed, voice) : []),
    ...identitySection(inspection, voice),
    ...stateSection(inspection, voice),
    ...(visit
      ? changes(t`Changes on this visit, since ${showTime(visit.start)}`, visit.changes)
      : []),
    ...(showsBackup
      ? changes(t`Changes since the backup of ${showTime(backup.since)}`, backup.changes)
      : []),
    ...settingSection(inspection, voice),
    `<div class="sign">${signatures(technician.trim() || say(t`Technician`), voice)}</div>`,
    '</body></html>\n',
  ].join('\n');
}

export function reportFileName({ device, time }: FullStatus): string {
  const parts = [
    'service-report',
    device.nodeId ?? unitName(device),
    time.slice(0, 19).replaceAll(':', ''),
  ];
  return `${parts.map(safeFileName).filter(Boolean).join('_')}.html`;
}

/** A slip of the hand must not put a report in the place of a backup. */
export function requireReportName(file: string): void {
  if (/\.html?$/i.test(file)) return;
  throw new StudioError('usage', t`A service report is a web page. Give ${file} the ending .html.`);
}

/** Gives the new name of the file that was there, if one was. */
export async function saveServiceReport(
  file: string,
  inspection: Inspection,
  notes?: VisitNotes,
): Promise<string | undefined> {
  requireReportName(file);
  return writeKeepingEarlier(
    file,
    serviceReport(inspection, undefined, await diagnosisFor(inspection), notes),
  );
}
