// Where a command came from. That decides what its words mean, and how much it says.

export type Origin =
	/** The user's own input: from the prompt, a pipe, `-e` or a transcript. */
	| 'typed'
	/** Commands that the user has bound to a key. They are commands in a job too. */
	| 'key'
	/** One of tdbg's own keys or flags. It means a built-in command, whatever the user has defined. */
	| 'built-in'
	/** An init file, or `--plugin`. */
	| 'init'
	/** A declaration of an init file, made again after a restart. */
	| 'init-again'
	/** A breakpoint's commands, a plugin's or an editor's. They do not wait for the actions at a stop. */
	| 'automatic';

/** What runs a command on the user's behalf. */
export type Caller =
	| {kind: 'alias'; name: string}
	| {kind: 'file'; file: string; line: number}
	/** A built-in command that stands for another, as `info args` does. */
	| {kind: 'built-in'};

/** `callers` are outermost first. */
export type Provenance = {origin: Origin; callers: readonly Caller[]};

export const typed: Provenance = {origin: 'typed', callers: []};

/** Whether notes, and the `undefined` that a declaration gives, are left out. */
export const isQuiet = (origin: Origin): boolean => origin === 'init' || origin === 'init-again';

/** Whether it may be one of the actions at a stop, and so must not wait for them. */
export const isAutomatic = (origin: Origin): boolean => origin === 'automatic' || origin === 'init-again';

export function meansBuiltIn({origin, callers}: Provenance): boolean {
	return origin === 'built-in' || callers.at(-1)?.kind === 'built-in';
}

/** Whether a job, or a variable of the REPL, can turn a command's name into JavaScript. */
export function mayYieldToCode({origin, callers}: Provenance): boolean {
	return (origin === 'typed' || origin === 'init') && callers.every(({kind}) => kind === 'file');
}

export function isInAlias(callers: readonly Caller[], name: string): boolean {
	return callers.some(caller => caller.kind === 'alias' && caller.name === name);
}

/** The line of the innermost file of commands that is being run. */
export function innermostFile(callers: readonly Caller[]): {file: string; line: number} | undefined {
	const caller = callers.findLast(candidate => candidate.kind === 'file');
	return caller && {file: caller.file, line: caller.line};
}
