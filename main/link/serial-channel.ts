import { SerialPort } from 'serialport';
import { BaseChannel, type Channel } from './channel';
import { explainOpenFailure } from './serial-errors';
import { systemOptions } from './serial-options';

const UNPLUGGED = 'Check the cable and connect again.';

class SerialChannel extends BaseChannel {
  constructor(private readonly port: SerialPort) {
    super(port.path);
    port.on('data', (chunk: Buffer) => this.receive(chunk));
    port.on('error', () => this.lose(UNPLUGGED));
    port.on('close', () => this.lose(UNPLUGGED));
  }

  protected transmit(bytes: Uint8Array): void {
    this.port.write(bytes);
  }

  protected release(): Promise<void> {
    return new Promise((resolve) => this.port.close(() => resolve()));
  }
}

export async function openSerialChannel(path: string, baudRate: number): Promise<Channel> {
  const options = await systemOptions(path, process.platform, SerialPort.list);
  const port = new SerialPort({ ...options, baudRate, autoOpen: false });
  return new Promise((resolve, reject) => {
    port.open((error) => {
      if (error) reject(explainOpenFailure(path, error));
      else resolve(new SerialChannel(port));
    });
  });
}
