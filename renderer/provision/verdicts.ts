import { Ban, CircleCheck, CircleX, TriangleAlert, type LucideIcon } from 'lucide-react';
import type { Verdict } from '../../shared/provision';
import type { Tone } from '../ui/notice';

export const VERDICT_LOOKS: Record<Verdict, { icon: LucideIcon; tone: Tone }> = {
  PASS: { icon: CircleCheck, tone: 'good' },
  FAIL: { icon: CircleX, tone: 'bad' },
  ERROR: { icon: TriangleAlert, tone: 'warning' },
  ABORTED: { icon: Ban, tone: 'warning' },
};

export function formatTime(iso: string): string {
  return new Date(iso).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'medium' });
}
