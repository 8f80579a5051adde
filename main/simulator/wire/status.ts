import type { Device } from '../core/device';
import type { Role } from '../format/schema';

export const METHOD = {
  get: 0x01,
  exec: 0x02,
  delete: 0x04,
  fetch: 0x05,
  create: 0x06,
  update: 0x07,
  forward: 0x1c,
  enhancedReport: 0x1e,
  report: 0x1f,
} as const;

export const STATUS = {
  created: 0x81,
  deleted: 0x82,
  valid: 0x83,
  changed: 0x84,
  content: 0x85,
  badRequest: 0xa0,
  unauthorized: 0xa1,
  forbidden: 0xa3,
  notFound: 0xa4,
  notAllowed: 0xa5,
  requestTooLarge: 0xad,
  unsupportedFormat: 0xaf,
  internalError: 0xc0,
  notImplemented: 0xc1,
  gatewayTimeout: 0xc4,
  notAGateway: 0xc5,
  responseTooLarge: 0xe1,
  /** Internal to v0.6, but it reaches the wire when a map is cut off. */
  payloadEnded: 0xf0,
} as const;

export const textStatus = (status: number): string => `:${status.toString(16).toUpperCase()}`;

/** Ends a request with an error status. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    readonly detail?: string,
  ) {
    super(detail);
  }
}

export function refuse(status: number, detail?: string): never {
  throw new Refusal(status, detail);
}

/** Gives what `attempt` gives, or what `answer` makes of its refusal. */
export function unlessRefused<Result>(
  attempt: () => Result,
  answer: (refusal: Refusal) => Result,
): Result {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof Refusal) return answer(error);
    throw error;
  }
}

/** Refuses with "unauthorized" if another role would do, and with "forbidden" if none would. */
export function demandRole(
  device: Device,
  roles: readonly Role[],
  details: { unauthorized?: string; forbidden?: string } = {},
): void {
  if (roles.length === 0) refuse(STATUS.forbidden, details.forbidden);
  if (!device.hasRoleAmong(roles)) refuse(STATUS.unauthorized, details.unauthorized);
}
