import type { LinkState } from '../../shared/outcome';
import { noAnswer } from '../session/conversation';
import type { Session } from '../session/session';

/** A request and two markers. */
const SILENCES = 3;

/**
 * A request to a dead CAN node fails only after half a minute, as the bus is searched for it. This
 * tells of the silence meanwhile, and of its end. Returns the function that stops it.
 */
export function watchSilence(
  { conversation, activity }: Session,
  intervalMs: number,
  reportedAt: () => number,
  onState: (state: LinkState, reason?: string) => void,
): () => void {
  let heard = { at: 0, silences: 0 };
  let lastReplyWhenSilent: number | undefined;
  const timer = setInterval(() => {
    const { lastReplyAt } = activity;
    const { silences, link } = conversation;
    const at = Math.max(lastReplyAt, reportedAt());
    if (at !== heard.at) heard = { at, silences };
    if (silences - heard.silences >= SILENCES) {
      lastReplyWhenSilent = lastReplyAt;
      onState('silent', noAnswer(link.name).message);
    } else if (lastReplyWhenSilent !== undefined && lastReplyWhenSilent !== lastReplyAt) {
      lastReplyWhenSilent = undefined;
      onState('online');
    }
  }, intervalMs).unref();
  return () => clearInterval(timer);
}
