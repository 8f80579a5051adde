import { randomUUID } from 'node:crypto';
import type { DeviceInfo } from '../../shared/contract/models';
import { hasCode, throwIfCancelled } from '../../shared/errors';
import type { JobOptions, LinkState } from '../../shared/outcome';
import type { DescribedItem } from '../../shared/tree';
import { openConnection, type Connection } from '../connection/connection';
import { Serializer } from '../../shared/serializer';
import type { Emit } from './handlers';

/** A device in the studio. It outlives its connection, which a reconnect replaces. */
export class OpenDevice {
  readonly id = randomUUID();
  /** As last listed. */
  items = new Map<string, DescribedItem>();
  private link: { state: LinkState; problem?: string } = { state: 'online' };
  /** A refresh must not fall between a write and its read-back, or bring an older value. */
  private readonly turns = new Serializer();
  private readonly lifetime = new AbortController();
  private unitNumber = 1;
  private announced = '';

  constructor(
    readonly address: string,
    private connection: Connection,
    private readonly emit: Emit,
  ) {
    this.watch();
  }

  get info(): DeviceInfo {
    const { identity, dialect, login, readsExactly } = this.connection.device;
    return {
      id: this.id,
      address: this.address,
      identity,
      unitNumber: this.unitNumber,
      dialectLabel: dialect.label,
      link: this.link.state,
      linkProblem: this.link.problem,
      role: login.state,
      readsExactly,
      resizesArrays: dialect.resizesArrays,
    };
  }

  /** Runs work in its turn, and tells the renderer of any change in identity, role or link. */
  use<T>(
    job: JobOptions,
    work: (connection: Connection, job: JobOptions) => Promise<T>,
  ): Promise<T> {
    const signal = AbortSignal.any([this.lifetime.signal, ...(job.signal ? [job.signal] : [])]);
    return this.turns.run(async () => {
      throwIfCancelled(signal);
      try {
        return await work(this.connection, { ...job, signal });
      } catch (error) {
        if (hasCode(error, 'wrong-device', 'link-lost')) this.setLink('lost', error.message);
        if (hasCode(error, 'no-answer')) this.connection.device.noteSilence(error.message);
        throw error;
      } finally {
        this.announce();
      }
    });
  }

  reconnect(job: JobOptions): Promise<void> {
    return this.use(job, async (old) => {
      const { nodeId } = old.device.identity;
      this.setLink('lost', this.link.problem);
      await this.release();
      this.connection = await openConnection(this.address);
      this.link = { state: 'online' };
      this.items = new Map();
      this.watch();
      if (!nodeId || nodeId !== this.connection.device.identity.nodeId) this.unitNumber++;
    });
  }

  announce(): void {
    const { info } = this;
    if (this.lifetime.signal.aborted || JSON.stringify(info) === this.announced) return;
    this.announced = JSON.stringify(info);
    this.emit({ name: 'deviceChanged', payload: info });
  }

  close(): Promise<void> {
    this.lifetime.abort();
    return this.turns.run(() => this.release());
  }

  private watch(): void {
    this.connection.device.on('state', this.setLink).keepAlive();
  }

  private release(): Promise<void> {
    this.connection.device.off('state', this.setLink);
    return this.connection.close();
  }

  private readonly setLink = (state: LinkState, problem?: string): void => {
    if (this.link.state === 'lost') return;
    this.link = { state, problem };
    this.announce();
  };
}
