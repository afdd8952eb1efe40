// HGCM, VirtualBox's host-guest call mechanism: connect to a named service, call its functions, disconnect.

/** The type numbers of the guest drivers, which the socket format shares. */
export const PARAMETER_TYPE = { u32: 1, u64: 2, inout: 4, in: 5, out: 6 } as const;

export const MAX_PARAMETERS = 32;

/** An empty buffer is a null pointer. */
export type Parameter =
  { type: 'u32'; value: number } | { type: 'u64'; value: bigint } | { type: 'in' | 'out' | 'inout'; value: Buffer };

export interface Reply {
  /** VirtualBox's status code: negative is failure. */
  status: number;
  /**
   * The parameters as they came back, on failure too. Buffers are filled in place; each one here is the part of the
   * caller's buffer that holds an answer, which may be less than was offered.
   */
  parameters: Parameter[];
}

/**
 * Calls may overlap and finish in any order. Buffers belong to the transport until their call settles.
 *
 * A status, good or bad, resolves. A rejection means that no answer came, and is an FsError:
 * EINTR or ETIMEDOUT if this one call was abandoned (watchdog.ts says when), ENOTCONN if the transport is dead.
 * In those three cases the host may have carried the call out; any other errno is a driver's refusal to send it.
 */
export interface Transport {
  connect(service: string): Promise<{ status: number; clientId: number }>;
  call(clientId: number, functionNumber: number, parameters: Parameter[]): Promise<Reply>;
  /** Resolves to the status. */
  disconnect(clientId: number): Promise<number>;
  /** Disconnects every client of this transport. Calls in flight are not waited for: they reject with ENOTCONN. */
  close(): Promise<void>;
}
