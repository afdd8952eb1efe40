// The preview of new names judges them as the job does.
export { extensionOf } from '../../base/name-limits';
export * from '../../base/new-names';
