// How the debugger and the helper agree on the text that runs in place of the user's, under a recording.

/**
How code is compiled. A `function` is the body that `vm.compileFunction` takes. A `script` is global code, as of
`vm.Script`. An `eval` is a module that a bundle hands to `eval`.
*/
export type CodeKind = 'commonJs' | 'module' | 'function' | 'script' | 'eval';

/** Code on its way to V8. */
export type Compilation = {
	kind: CodeKind;
	/** Its path or its URL. */
	name: string;
	code: string;
	/** Of a `function`. */
	parameters?: string[];
	/** How far `vm` shifts its lines, and the columns of its first line. */
	lineOffset: number;
	columnOffset: number;
	/** Why it must run as it is: V8 counts its coverage, or the program keeps V8's bytecode for it. */
	obstacle?: 'coverage' | 'bytecode';
};

/** A script with probes in it, as V8 will have it. */
export type RunningText = Pick<Compilation, 'name' | 'code' | 'lineOffset' | 'columnOffset'> & {
	hash: string;
	/** Its sites are numbered from the first of these, and up to the second. */
	sites: [from: number, until: number];
};

/** What is to be compiled, and the scripts that come of it. A bundle that hands its modules to `eval` has many. */
export type Replacement = {code: string; texts: RunningText[]};

/** The place of a throw, as Node's report shows it: a name and a line's number, that line, and a caret under it. */
export type ThrowExcerpt = {isKnown: false} | {isKnown: true; text?: string};

/** The helper's methods for recorded code. */
export type TextsHelper = {
	/** Keeps the probes out of what Node tells the program. It takes the `require` of Node's own modules. */
	hideProbesFromNode(internalRequire: unknown): void;
	/** Has the compilers of `vm` pause for the user's new code. `ownPathTest` tests the path in the variable `file`. */
	watchVmCompilers(ownPathTest: string): void;
	/** The code for which the thread has paused at a compiler, if it is new. It is given only once. */
	takeCompilation(): Compilation | undefined;
	/** Settles what runs for that code, each time that it is compiled. Without a replacement, it runs as it is. */
	settleCompilation(replacement: Replacement | undefined): void;
	/**
	Keeps the probes out of Node's report of the error that is ending the thread, and gives that error's stack without
	them. An excerpt that is known has no `text` if the throw was in code that is not recorded.
	*/
	mendCrashReport(stack: string, excerpt: ThrowExcerpt): string;
};
