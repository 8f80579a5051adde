import { modeOf } from '../core/firmware';
import { plusPlusTextStatus } from '../plusplus/firmware';
import { enhanceReport } from '../plusplus/reports';
import { CborCursor } from '../wire/cbor-cursor';
import { cborText } from '../wire/cbor-values';
import { METHOD, STATUS } from '../wire/status';
import type { Router } from './router';

interface Forwarded {
  nodeId: string;
  inner: Buffer;
  harm?: string;
}

/** A ThingSet++ server with a forwarder: the answer comes back as the node gave it. */
export const envelopes: Router = {
  route(request, reception, own, nodes) {
    const mode = modeOf(request);
    const forwarded = mode === 'text' ? unwrapText(request) : unwrapBinary(request);
    if (!forwarded || !own.answers(mode)) return own.handle(request, reception);
    if (forwarded.harm) own.recordHarm(request, forwarded.harm);
    const node = nodes.find(
      ({ nodeId }) => nodeId.toLowerCase() === forwarded.nodeId.toLowerCase(),
    );
    if (node) return node.handle(forwarded.inner, reception);
    return mode === 'text'
      ? plusPlusTextStatus(STATUS.gatewayTimeout)
      : Buffer.of(STATUS.gatewayTimeout);
  },

  relay: (report, _path, sender) =>
    modeOf(report) === 'binary' ? enhanceReport(report, sender.nodeId) : undefined,
};

function unwrapText(request: Buffer): Forwarded | undefined {
  const [head, enveloped, absolute] =
    /^>([0-9a-z]*)|^.\/([^/ ]+)\//i.exec(request.toString('latin1')) ?? [];
  if (head === undefined) return undefined;
  const inner = request.subarray(head.length);
  if (absolute === undefined) return { nodeId: enveloped ?? '', inner };
  // The method is lost on the way: the server writes it to its own stack.
  return {
    nodeId: absolute,
    inner,
    harm: 'Forwarding a text request by its path overwrites memory.',
  };
}

function unwrapBinary(request: Buffer): Forwarded | undefined {
  const cursor = new CborCursor(request, 1, 1, 0);
  const address = cursor.string();
  if (address === undefined) return undefined;
  const rest = request.subarray(cursor.position);
  if (request[0] === METHOD.forward) return { nodeId: address, inner: rest };
  const [, nodeId, path = ''] = /^\/([^/]+)\/(.*)$/.exec(address) ?? [];
  if (nodeId === undefined) return undefined;
  return { nodeId, inner: Buffer.concat([request.subarray(0, 1), cborText(path), rest]) };
}
