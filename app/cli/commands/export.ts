import { saveExport, selectionOf, type SelectionChoices } from '../../../main/backup/file-jobs';
import { formatByEnding } from '../../../main/backup/save-as';
import type { ExportFormat } from '../../../shared/backup';
import { reportSaved } from '../print/show-saved';
import { openSide, readSide, type SideOptions } from '../sides';

type Options = SideOptions &
  SelectionChoices & { output: string; format?: ExportFormat; secrets?: boolean };

export async function run(source: string, options: Options): Promise<number> {
  const { output, secrets, format = formatByEnding(output) } = options;
  const selection = await selectionOf(options, (name) => openSide(name, options));
  const whole = await readSide(source, options, { secrets });
  return reportSaved(await saveExport(output, whole, selection, { format, secrets }), options.json);
}
