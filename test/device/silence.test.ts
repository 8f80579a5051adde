import { setTimeout as delay } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { makeNode } from '../support/bench';
import { connectOnBus, testBus } from '../support/rack';
import { useVirtualTime } from '../support/virtual-time';

it('calls a dead CAN node silent while the bus is still searched for it', async () => {
  useVirtualTime();
  const bus = testBus();
  bus.mount(await makeNode('bms'), { address: 1 });
  const { device } = await connectOnBus(bus.host(), 1, 2000);
  const states: string[] = [];
  device.on('state', (state) => states.push(state)).keepAlive();
  await delay(10_000);
  expect(states).toEqual([]);

  bus.wires.tamper = () => [];
  await delay(16_000);
  expect(states).toEqual(['silent']);
  bus.wires.tamper = (frame) => [frame];
  await delay(30_000);
  expect(states).toEqual(['silent', 'online']);
});
