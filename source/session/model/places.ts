import {shortPath} from '../../sources/paths.js';

export type {Location} from '../../sources/script.js';

/** A line of a file, and a column if the user gave one. */
export type Place = {file: string; line: number; column?: number};

/** A place as users see it, such as `cart.js:9`. */
export function placeText({file, line}: Place): string {
	return `${shortPath(file)}:${line}`;
}
