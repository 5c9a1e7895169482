/** A file cannot be read as what it was asked for. The message names the cause and the place in the file, but not the file. */
export class DataError extends Error {}

/** Lines such as `1,5`, which may be two columns of whole numbers or one with a decimal comma. */
export class OneColumnOrTwo extends DataError {}
