/** Abandons a statement that depends on a mistake which has its finding already, or on a file that is left unread. */
export class Skipped extends Error {}
