// Locations are the one piece of the main process's own code that the page runs too.
export * from '../../volumes/location';
