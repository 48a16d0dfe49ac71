// The console's own variables. Each stays a real binding of the input that declared it, behind a getter and a setter.

export type Accessors = Record<string, [get: () => unknown, set: (value: unknown) => void]>;

/** Names that yield to any of the program's: `_`, `__`, `_error`, and Node's modules in the REPL. */
const given = Object.create(null) as Record<string, unknown>;
const variables = Object.create(given) as Record<string, unknown>;

const results = new Map<number, unknown>();
let keptResults = 100;

function define(name: string, [get, set]: Accessors[string]): void {
	Object.defineProperty(variables, name, {
		get, set, configurable: true, enumerable: true,
	});
}

/** Gives the console a name that yields to the program's. Assigning to it makes it a variable like any other. */
export function give(name: string, value: unknown): void {
	Object.defineProperty(given, name, {
		configurable: true,
		get: () => value,
		set(own: unknown) {
			define(name, [() => own, next => {
				own = next;
			}]);
		},
	});
}

/** The object that one input has in its `with`. For the names that are `hidden`, the program's own variables show. */
export function view(hidden: Record<string, boolean>, require?: unknown): Record<string, unknown> {
	// V8 takes a literal with a prototype for a side effect.
	const scope = Object.create(variables) as Record<string | symbol, unknown>;
	scope[Symbol.unscopables] = hidden;
	if (require) {
		scope.require = require;
	}

	return scope;
}

function succeeds(task: () => unknown): boolean {
	try {
		task();
		return true;
	} catch {
		// A variable that is not initialised cannot be read, and a constant cannot be assigned.
		return false;
	}
}

/**
Keeps the variables that an input has declared, but for those whose declarations did not run. A write also goes to any
older variable of the same name, so that the functions which captured that one see the new value.
*/
export function keep(accessors: Accessors): void {
	const initialised = Object.entries(accessors).filter(([, [get]]) => succeeds(get));
	for (const [name, [get, set]] of initialised) {
		const older = Reflect.getOwnPropertyDescriptor(variables, name)?.set;
		succeeds(() => older?.(get()));
		define(name, [get, value => {
			set(value);
			succeeds(() => older?.(value));
		}]);
	}
}

/** `__` holds results by the number of their input, and by negative numbers from the last. */
export function keepResults(count: number): void {
	keptResults = count;
	for (const number of [...results.keys()].slice(0, Math.max(0, results.size - count))) {
		results.delete(number);
	}

	const fromEnd = [...results.values()].map((value, index) => [index - results.size, {value}] as const);
	give('__', Object.defineProperties(Object.fromEntries(results), Object.fromEntries(fromEnd)));
}

/** Makes a result `_`, and keeps it in `__`, if its input has a number. */
export function remember(number: number | undefined, result: [unknown]): [unknown] {
	if (number !== undefined) {
		give('_', result[0]);
		results.set(number, result[0]);
		keepResults(keptResults);
	}

	return result;
}

export function rememberError(error: unknown): unknown {
	give('_error', error);
	return error;
}

give('_', undefined);
rememberError(undefined);
keepResults(keptResults);
