import { t } from '@lingui/core/macro';
import {
  Ban,
  CircleCheck,
  CircleDashed,
  CircleSlash,
  CircleX,
  TriangleAlert,
  type LucideIcon,
} from 'lucide-react';
import type { Statistics } from '../../shared/provision-statistics';
import { stepTitle } from '../../shared/provision-step-title';
import type { Standing, overallVerdict } from '../../shared/provision-verdicts';
import { translated, translatedWhole } from '../language/language';
import type { Tone } from '../ui/notice';
import { formatMoment } from '../values/display';

export const VERDICT_LOOKS: Record<Standing['verdict'], { icon: LucideIcon; tone: Tone }> = {
  PASS: { icon: CircleCheck, tone: 'good' },
  FAIL: { icon: CircleX, tone: 'bad' },
  ERROR: { icon: TriangleAlert, tone: 'warning' },
  ABORTED: { icon: Ban, tone: 'warning' },
  VOID: { icon: CircleSlash, tone: 'warning' },
  'NOT RUN': { icon: CircleDashed, tone: 'warning' },
};

/** PASS and FAIL are the same on every shop floor. */
export const VERDICT_WORDS: Record<
  Standing['verdict'] | ReturnType<typeof overallVerdict>,
  string
> = {
  PASS: 'PASS',
  FAIL: 'FAIL',
  ERROR: t`ERROR`,
  ABORTED: t`ABORTED`,
  VOID: t`VOID`,
  'NOT RUN': t`NOT RUN`,
  INCOMPLETE: t`INCOMPLETE`,
};

/** A record's reasons and warnings, in a row. */
export const sentences = (...texts: (string | undefined)[]): string =>
  texts.flatMap((text) => translated(text) || []).join(' ');

export const formatTime = (iso: string): string => formatMoment(iso, true);

/** A step's title may be followed by its number. */
export function wordCause({ cause, kind }: Statistics['failures'][number]): string {
  if (kind === undefined) return translated(cause);
  const [, title = cause, number] = /^(.*) \((step \d+)\)$/s.exec(cause) ?? [];
  return stepTitle({ kind, title }, translatedWhole) + (number ? ` (${translated(number)})` : '');
}
