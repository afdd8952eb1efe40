// What the server asks of the replayer. Paths and names are bytes, spelled as Latin-1.

export type Call =
  /** On what the path leads to. */
  | { kind: 'write' | 'touch' }
  /** On a name in the folder that it leads to. */
  | { kind: 'symlink' | 'mkdir' | 'unlink' | 'rmdir'; name: string }
  | { kind: 'rename'; from: string; name: string };

export interface Order {
  path: string;
  /** What `statfs` gives as the number of files, if the path leads to the right node of the server that sent this. */
  proof: number;
  call: Call;
}

/** Sent once at the start, and then after each order. */
export interface Report {
  isDone: boolean;
}
