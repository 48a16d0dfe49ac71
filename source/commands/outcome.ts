// What the interpreter hands a front end for each command, and how that becomes text.
import {relativePath} from '../sources/paths.js';
import type {CommandDescription} from './description.js';
import {
	errorLine, plain, styled, type Line,
} from './lines.js';
import type {Settings} from './settings/settings.js';

/** What JSON can carry. A field that is `undefined` is as good as absent. */
export type Data = string | number | boolean | undefined | readonly Data[] | {readonly [key: string]: Data};

/** All that a rendering may depend on, besides its data. */
export type Layout = {
	/** The columns that it may fill. */
	width: number;
	settings: Pick<Settings, 'get'>;
	/** Whether the command came from an init file, which is run without confirmations. */
	isQuiet?: boolean;
};

/** A command's data, with the function of its record that makes lines of it. */
export type Result = {data: Data; render: (layout: Layout) => Line[]};

export type Failure = {
	kind: 'failed';
	message: string;
	/** The frames of an error that the user's code threw, if the settings ask for them. */
	stack: string[];
	/** The line of the file of commands that failed. */
	place?: {file: string; line: number};
};

/** A command that runs others gives their outcomes first, each as it ends. */
export type Outcome =
	| Result & {kind: 'done'; command: CommandDescription; isQuiet: boolean}
	| Failure
	/** A plugin may print at any time. */
	| {kind: 'printed'; text: string};

export function resultOf<Shown extends Data>(data: Shown, render: (data: Shown, layout: Layout) => Line[]): Result {
	return {data, render: layout => render(data, layout)};
}

/** What went wrong and where, without the mark of an error line. */
export function failureText({message, stack, place}: Failure): string {
	const cause = place ? `${relativePath(place.file)}:${place.line}: ${message}` : message;
	return [cause, ...stack].join('\n');
}

export function linesOf(outcome: Outcome, layout: Layout): Line[] {
	switch (outcome.kind) {
		case 'done': {
			const {isQuiet} = outcome;
			const lines = outcome.render({...layout, isQuiet});
			return isQuiet ? lines.filter(({style}) => style !== 'note') : lines;
		}

		case 'failed': {
			return styled('error', errorLine(failureText(outcome)).text);
		}

		case 'printed': {
			return plain(outcome.text);
		}
	}
}
