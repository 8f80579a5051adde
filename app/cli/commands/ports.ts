import { findPluggedIn } from '../../../main/connection/kinds';
import { EXIT } from '../exit-status';
import { printJson } from '../print/show';
import { print, table } from '../print/terminal';

export async function run(options: { json?: boolean }): Promise<number> {
  const offers = await findPluggedIn();
  const rows = offers.map(({ address, title, detail, port }) => [
    address,
    port ? (port.name ?? '') : detail.replace(address, title),
    port?.vendorId ? `${port.vendorId}:${port.productId}` : '',
  ]);
  const ports = offers.flatMap(({ port }) => port ?? []);
  const others = offers.flatMap(({ address, detail, port }) => (port ? [] : { address, detail }));
  if (options.json) printJson({ ports, others });
  else if (rows.length > 0) print(table(rows));
  else print('No serial ports found. Plug a device in, or try the simulated one: sim:bms');
  return EXIT.done;
}
