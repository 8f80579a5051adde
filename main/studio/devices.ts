import { StudioError } from '../../shared/errors';
import { openConnection } from '../connection/connection';
import type { Emit } from './handlers';
import { OpenDevice } from './open-device';

/** The devices that are open, each once. */
export class Devices {
  private readonly open = new Map<string, OpenDevice>();
  private closed = false;

  constructor(private readonly emit: Emit) {}

  get all(): OpenDevice[] {
    return [...this.open.values()];
  }

  get(id: string): OpenDevice {
    const device = this.open.get(id);
    if (device) return device;
    throw new StudioError('link-lost', 'This device has been disconnected. Connect to it again.');
  }

  async connect(address: string, signal?: AbortSignal): Promise<OpenDevice> {
    const known = this.at(address);
    if (known) return known;
    const connection = await openConnection(address);
    // Detection takes seconds, in which the user may have given up or connected again.
    const meanwhile = this.at(address);
    if (meanwhile || signal?.aborted || this.closed) {
      await connection.close();
      if (meanwhile) return meanwhile;
      throw new StudioError('cancelled', 'Cancelled.');
    }
    const device = new OpenDevice(address, connection, this.emit);
    this.open.set(device.id, device);
    device.announce();
    return device;
  }

  async disconnect(deviceId: string): Promise<void> {
    const device = this.get(deviceId);
    this.open.delete(deviceId);
    this.emit({ name: 'deviceClosed', payload: { deviceId } });
    await device.close();
  }

  async closeAll(): Promise<void> {
    this.closed = true;
    await Promise.all(this.all.map(({ id }) => this.disconnect(id)));
  }

  private at(address: string): OpenDevice | undefined {
    return this.all.find((device) => device.address === address);
  }
}
