/** A file cannot be read as what it was asked for. The message names the cause and the place in the file, but not the file. */
export class DataError extends Error {}
