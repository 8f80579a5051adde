import { t } from '@lingui/core/macro';
import {
  ArrowRight,
  CircleCheck,
  Dot,
  OctagonAlert,
  Pencil,
  Plug,
  RotateCcw,
  ScrollText,
  Unplug,
  type LucideIcon,
} from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Background, UnitEvent } from '../../shared/status/status';
import { translateEvent } from '../../shared/status/translate-event';
import { places } from '../devices/devices-store';
import { showChartAt } from '../diagnosis/diagnosis-store';
import { formats, translated } from '../language/language';
import { Button } from '../ui/button';
import { Panel } from '../ui/panel';
import { formatMoment } from '../values/display';

const FIRST_ROWS = 5;

const ICONS: Record<UnitEvent['kind'], LucideIcon> = {
  fault: OctagonAlert,
  cleared: CircleCheck,
  state: Dot,
  outage: Unplug,
  return: Plug,
  restart: RotateCcw,
  setting: Pencil,
  cells: Pencil,
  write: Pencil,
  logged: ScrollText,
};

/** The unit's journal, its own log and the writes to it, newest first. */
export function Timeline(props: Background & { deviceId: string }): ReactNode {
  const { deviceId, events, eventLog, eventProblem } = props;
  const [showsAll, setShowsAll] = useState(false);
  const count = formats.count(events.length);
  const showLog = (): void => places.update(deviceId, { view: 'records', records: eventLog });
  return (
    <Panel
      title={t`Latest events`}
      action={
        eventLog && (
          <Button variant="quiet" onPress={showLog}>
            {t`Its own log`} <ArrowRight />
          </Button>
        )
      }
    >
      <ul className="lines timeline">
        {(showsAll ? events : events.slice(0, FIRST_ROWS)).map((event, index) => (
          <EventLine key={index} deviceId={deviceId} event={event} />
        ))}
        {!showsAll && events.length > FIRST_ROWS && (
          <li>
            <button type="button" onClick={() => setShowsAll(true)}>
              {t`Show all ${count}`}
            </button>
          </li>
        )}
        {eventProblem && (
          <li className="muted">
            {t`Events may be missing.`} {translated(eventProblem)}
          </li>
        )}
        {!eventProblem && events.length === 0 && (
          <li className="muted">{t`None yet. Events are noted while the unit is connected.`}</li>
        )}
      </ul>
    </Panel>
  );
}

function EventLine({ deviceId, event }: { deviceId: string; event: UnitEvent }): ReactNode {
  const { time, kind, text, detail, readings } = translateEvent(event, translated);
  const Icon = ICONS[kind];
  return (
    <li data-kind={kind}>
      <Icon aria-hidden />
      <p title={readings}>
        {kind === 'fault' && time ? (
          <button
            type="button"
            title={t`Show the chart at this time`}
            onClick={() => showChartAt(deviceId, time)}
          >
            {text}
          </button>
        ) : (
          text
        )}{' '}
        {detail && <small>{detail}</small>}
        {readings && kind === 'fault' && <small>{readings}</small>}
      </p>
      {time && <time dateTime={time}>{formatMoment(time)}</time>}
    </li>
  );
}
