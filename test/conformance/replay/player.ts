import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'vitest';
import type { Parameter, Transport } from '../../../electron/hgcm/transport';
import { SERVICE_NAME } from '../../../electron/shfl/protocol';
import { byName, decodeBuffer, encodeBuffer } from './buffers';
import { integer, seenAs, type BufferSpec, type Integer, type Step } from './transcript';

/** How long a call must stay unanswered to count as blocked. */
const PENDING_MS = 100;

interface Outcome {
  status: number | 'pending';
  out?: Record<string, unknown>;
}

/** Plays the steps of one case, and fails at the first answer that differs from the recording. */
export class Player {
  private readonly saved = new Map<string, bigint>();
  private readonly clientIds = new Map<string, number>();
  private readonly started = new Map<string, Promise<Outcome>>();

  constructor(private readonly transport: Transport) {}

  async play(steps: Step[]): Promise<void> {
    for (const [index, step] of steps.entries()) {
      const expected =
        step.op === 'pending' ? { status: 'pending' } : { status: step.expect?.status, out: step.expect?.out };
      for (let round = 0; round < (step.repeat ?? 1); round++) {
        const outcome = await this.perform(step);
        if (!outcome) continue;
        const seen = { status: outcome.status, out: expected.out && seenAs(expected.out, outcome.out) };
        expect(seen, `step ${index + 1}, ${step.name ?? step.op}`).toEqual(expected);
      }
    }
  }

  private async perform(step: Step): Promise<Outcome | undefined> {
    const { op, client = 'a' } = step;
    if (op === 'await') return this.started.get(step.call!);
    if (op === 'pending') return Promise.race([this.started.get(step.call!), sleep(PENDING_MS, { status: op })]);
    if (op === 'connect' || !this.clientIds.has(client)) {
      const { status, clientId } = await this.transport.connect(step.service ?? SERVICE_NAME);
      this.clientIds.set(client, clientId);
      if (op === 'connect') return { status };
    }
    const clientId = this.clientIds.get(client)!;
    if (op === 'disconnect') return { status: await this.transport.disconnect(clientId) };
    if (step.drain) return this.drain(clientId, step);
    const outcome = this.call(clientId, step);
    if (step.start === undefined) return outcome;
    // A call that is never awaited is rejected when the transport closes.
    outcome.catch(() => undefined);
    this.started.set(step.start, outcome);
  }

  private async drain(clientId: number, step: Step): Promise<Outcome> {
    const entries: { name: string }[] = [];
    for (;;) {
      const { status, out } = await this.call(clientId, step);
      if (Number(status) < 0) return { status, out: { buffer: entries.sort(byName) } };
      entries.push(...(out!.buffer as typeof entries));
    }
  }

  private async call(clientId: number, { fn, params = [], save = {} }: Step): Promise<Outcome> {
    const sent = params.map(([, type, value]): Parameter => {
      if (type === 'u32') return { type, value: Number(this.integer(value as Integer)) };
      if (type === 'u64') return { type, value: this.integer(value as Integer) };
      return { type, value: encodeBuffer(value as BufferSpec) };
    });
    const { status, parameters } = await this.transport.call(clientId, fn!, sent);
    const out = {};
    params.forEach(([name, type, spec], index) => {
      const { value } = parameters[index];
      if (type === 'in' && !encodeBuffer(spec as BufferSpec).equals(sent[index].value as Buffer))
        throw new Error(`The host changed the in buffer ${name}.`);
      // Decoded on demand, since a failed call leaves its out buffers undefined.
      const get = () => (typeof value === 'object' ? decodeBuffer((spec ?? {}) as BufferSpec, value, out) : value);
      Object.defineProperty(out, name, { get });
    });
    for (const [name, source] of Object.entries(save))
      this.saved.set(`$${name}`, BigInt(source.split('.').reduce((value, key) => value[key], out) as number));
    return { status, out };
  }

  private integer(value: Integer): bigint {
    return this.saved.get(String(value)) ?? integer(value);
  }
}
