// The page judges a pattern to leave out as the engine does.
export { MAX_PATTERNS, objectionToPattern, patternsIn } from '../../base/pattern-lines';
