import { byPath } from '../../shared/collections';
import { withoutSecret } from '../../shared/outcome';
import { StudioError } from '../../shared/errors';
import { wordsOf } from '../../shared/names';
import { nameOf } from '../../shared/tree';
import { callWithText } from '../connection/call-function';
import { setValues } from '../connection/set-values';
import { concealItem } from './conceal';
import type { Devices } from './devices';
import type { Handlers } from './handlers';

type Names = 'readTree' | 'readValues' | 'revealSecret' | 'writeValues' | 'callFunction';

const IDENTITY_CHECK_MS = 2000;
const RESTART_NAME = /^(factory )?(reset|reboot|restart)( device)?$/;

export function valueHandlers(devices: Devices): Handlers<Names> {
  const identityCheckedAt = new WeakMap<object, number>();
  return {
    readTree: ({ deviceId }, options) => {
      const open = devices.get(deviceId);
      return open.use(options, async (connection, job) => {
        if (open.items.size > 0) connection.device.tree.forget();
        const nodes = await connection.discover(job);
        open.items = byPath(nodes.filter((node) => node.kind === 'item'));
        return nodes.map((node) => (node.kind === 'item' ? concealItem(node) : node));
      });
    },

    readValues: ({ deviceId, paths }, options) => {
      const open = devices.get(deviceId);
      return open.use(options, async (connection) => {
        const { device } = connection;
        // The heartbeat checks the node ID only on an idle link, and refreshing keeps it busy.
        if (Date.now() - (identityCheckedAt.get(device) ?? 0) > IDENTITY_CHECK_MS) {
          await device.confirmIdentity();
          identityCheckedAt.set(device, Date.now());
        }
        const items = await device.tree.read(paths.flatMap((path) => open.items.get(path) ?? []));
        return items.map((item) => concealItem(connection.describe(item)));
      });
    },

    revealSecret: ({ deviceId, path }, options) =>
      devices.get(deviceId).use(options, async (connection) => {
        const [item] = await connection.device.tree.read([await connection.require(path, 'item')]);
        if (item?.value) return item.value;
        throw new StudioError('refused', item?.problem ?? 'The item is write-only.');
      }),

    writeValues: ({ deviceId, edits, decimalComma }, options) =>
      devices.get(deviceId).use(options, async (connection, job) => {
        const result = await setValues(connection, edits, { ...job, decimalComma });
        const outcomes = result.outcomes.map((outcome) =>
          connection.metadata.isSecret(outcome.path) ? withoutSecret(outcome) : outcome,
        );
        return { ...result, outcomes };
      }),

    callFunction: ({ deviceId, path, args, decimalComma }, options) =>
      devices.get(deviceId).use(options, async (connection) => {
        const result = await callWithText(connection, path, args, { decimalComma });
        // A restart ends the login. Logging out keeps the shown role true, restart or not.
        if (RESTART_NAME.test(wordsOf(nameOf(path)).join(' '))) {
          await connection.device.login.logOut().catch(() => undefined);
        }
        return result;
      }),
  };
}
