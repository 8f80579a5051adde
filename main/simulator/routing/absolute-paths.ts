import { MAJOR, scanItem } from '../../protocol/cbor-scanner';
import { modeOf } from '../core/firmware';
import { bytesOf } from '../format/data-object';
import type { SimulatedNode } from '../node';
import { CborCursor } from '../wire/cbor-cursor';
import { CBOR, cborHead, cborText } from '../wire/cbor-values';
import { splitRequest } from '../wire/json-tokens';
import { METHOD, STATUS, textStatus } from '../wire/status';
import type { Router } from './router';

/** A request, and the ways to pass it on and to answer it in its mode. */
interface Addressed {
  path: string;
  asksForChildren: boolean;
  withPath(path: string): Buffer;
  listing(nodeIds: string[]): Buffer;
  failure(status: number): Buffer;
  signed(reply: Buffer, nodeId: string): Buffer;
}

/** The gateway of the v0.6 specification: a path that starts with a slash names a node first. */
export const absolutePaths: Router = {
  route(request, reception, own, nodes) {
    const addressed = modeOf(request) === 'text' ? readText(request) : readBinary(request);
    if (!addressed.path.startsWith('/') || !own.answers(modeOf(request))) {
      return own.handle(request, reception);
    }
    const [, nodeId = '', ...names] = addressed.path.split('/');
    if (nodeId === '') {
      return addressed.asksForChildren && names.length === 0
        ? addressed.listing(nodes.map((node) => node.nodeId))
        : addressed.failure(STATUS.badRequest);
    }
    const node = nodes.find((candidate) => candidate.nodeId === nodeId);
    const reply = node
      ? node.handle(addressed.withPath(names.join('/')), reception)
      : addressed.failure(STATUS.gatewayTimeout);
    return reply && addressed.signed(reply, nodeId);
  },

  relay(report, path, sender: SimulatedNode) {
    if (modeOf(report) === 'text') {
      return Buffer.concat([bytesOf(`#/${sender.nodeId}/`), report.subarray(1)]);
    }
    const data = report.subarray(scanItem(report, 1)?.end);
    return Buffer.concat([Buffer.of(METHOD.report), cborText(`/${sender.nodeId}/${path}`), data]);
  },
};

function readText(request: Buffer): Addressed {
  const { method, path, payload } = splitRequest(request);
  return {
    path,
    asksForChildren: method === '?' && payload.trim() === 'null',
    withPath: (relative) =>
      Buffer.concat([bytesOf(method + relative), request.subarray(1 + path.length)]),
    listing: (nodeIds) => bytesOf(`${textStatus(STATUS.content)}/ ${JSON.stringify(nodeIds)}`),
    failure: (status) => bytesOf(textStatus(status)),
    signed: (reply, nodeId) =>
      Buffer.concat([reply.subarray(0, 3), bytesOf(`/${nodeId}`), reply.subarray(3)]),
  };
}

function readBinary(request: Buffer): Addressed {
  const cursor = new CborCursor(request, 1, 1, 0);
  const path = cursor.string() ?? '';
  const payload = request.subarray(cursor.position);
  return {
    path,
    asksForChildren: request[0] === METHOD.fetch && payload[0] === CBOR.null,
    withPath: (relative) => Buffer.concat([request.subarray(0, 1), cborText(relative), payload]),
    listing: (nodeIds) =>
      Buffer.concat([
        Buffer.of(STATUS.content, CBOR.null),
        cborHead(MAJOR.array, nodeIds.length),
        ...nodeIds.map(cborText),
      ]),
    failure: (status) => Buffer.of(status, CBOR.null, CBOR.null),
    signed: (reply, nodeId) =>
      Buffer.concat([reply.subarray(0, 1), cborText(nodeId), reply.subarray(2)]),
  };
}
