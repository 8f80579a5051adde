import type { UnitEvent } from './status';

type Translate = (english: string) => string;

/** One by one, or a range would take the figures before it for its start. */
export function translateList(list: string, translate: Translate): string {
  const parts = list.split(', ').map(translate);
  return parts.join(parts.some((part) => /\d,\d/.test(part)) ? '; ' : ', ');
}

/** An event as its reader sees it. */
export function translateEvent(event: UnitEvent, translate: Translate): UnitEvent {
  const { text, detail, verbatim = [], readings } = event;
  const around = (part: string, [kept, ...others]: string[]): string => {
    if (kept)
      return part
        .split(kept)
        .map((it) => around(it, others))
        .join(kept);
    const [, before = '', words = '', after = ''] = /^(;? )?(.*?)(: )?$/s.exec(part) ?? [];
    return before + translate(words) + after;
  };
  return {
    ...event,
    text: translate(text),
    detail: detail && around(detail, verbatim),
    readings: readings && translateList(readings, translate),
  };
}
