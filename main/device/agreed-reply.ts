import type { Value } from '../../shared/value';
import type { Reply } from '../protocol/message';

const MAX_ASKS = 9;

/**
 * For a line with no checksum, where a flipped bit turns 3.65 into 3.75: asks until two replies
 * are equal. Measurements never hold still, so three of one shape are merged value by value.
 * Gives undefined if `ask` does, or if the replies keep disagreeing.
 */
export async function agreedReply(
  ask: () => Promise<Reply | undefined>,
): Promise<Reply | undefined> {
  const replies: Reply[] = [];
  while (replies.length < MAX_ASKS) {
    const reply = await ask();
    if (!reply || replies.some((earlier) => isEqual(earlier, reply))) return reply;
    const alike = replies.filter((earlier) => isEqual(shapeOfReply(earlier), shapeOfReply(reply)));
    if (alike.length >= 2) {
      const others = alike.flatMap(({ payload }) => payload ?? []);
      return { ...reply, payload: reply.payload && majority(reply.payload, others) };
    }
    replies.push(reply);
  }
  return undefined;
}

const isEqual = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

function shapeOfReply({ status, payload, malformed }: Reply): unknown {
  return [status, payload && shapeOf(payload), malformed !== undefined];
}

function shapeOf(value: Value): unknown {
  if (value.type === 'array') return value.items.map(shapeOf);
  return value.type === 'map' ? value.entries.map(([key, part]) => [key, shapeOf(part)]) : 0;
}

/** Each part is what the earlier ones agree on, or else the latest. */
function majority(latest: Value, earlier: Value[]): Value {
  const partsAt = (index: number): Value[] =>
    earlier.flatMap((value) =>
      value.type === 'array'
        ? (value.items[index] ?? [])
        : value.type === 'map'
          ? (value.entries[index]?.[1] ?? [])
          : [],
    );
  if (latest.type === 'array') {
    return { ...latest, items: latest.items.map((item, index) => majority(item, partsAt(index))) };
  }
  if (latest.type === 'map') {
    return {
      ...latest,
      entries: latest.entries.map(([key, part], index) => [key, majority(part, partsAt(index))]),
    };
  }
  const [first = latest, second] = earlier;
  return isEqual(first, second) ? first : latest;
}
