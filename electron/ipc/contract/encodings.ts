// The page lists the encodings and draws raw bytes by the same table that the codec works from.
export * from '../../documents/text/encodings';
