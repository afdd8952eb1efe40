// The page judges a pattern to leave out as the engine does.
export { MAX_PATTERNS, objectionToPattern } from '../../base/pattern-lines';
