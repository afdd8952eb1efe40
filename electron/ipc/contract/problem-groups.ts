// The page runs this piece of the main process's code too.
export * from '../../base/problem-groups';
