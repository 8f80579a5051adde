import type { LoggedItem } from '../../shared/contract/monitor';
import { knowledgeByPaths } from '../diagnose/describe';

/** Marks what the product's profile shows with the other sign, such as the power of solar panels. */
export async function withSigns(items: LoggedItem[]): Promise<LoggedItem[]> {
  const { overview } = await knowledgeByPaths(items.map(({ path }) => path));
  const negated = new Set(overview.values?.flatMap(({ path, negative }) => (negative ? path : [])));
  return items.map((item) => (negated.has(item.path) ? { ...item, isNegated: true } : item));
}
