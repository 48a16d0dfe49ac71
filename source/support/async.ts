export type Deferred<Value> = {
	promise: Promise<Value>;
	resolve: (value: Value) => void;
	reject: (error: unknown) => void;
};

/** A promise, with the functions that settle it. */
export function defer<Value = void>(): Deferred<Value> {
	let settle!: Omit<Deferred<Value>, 'promise'>;
	const promise = new Promise<Value>((resolve, reject) => {
		settle = {resolve, reject};
	});
	return {promise, ...settle};
}

/** The promise's value, or `undefined` if it takes longer than `milliseconds`. */
export async function within<Value>(milliseconds: number, promise: Promise<Value>): Promise<Value | undefined> {
	const timeout = defer<undefined>();
	const timer = setTimeout(timeout.resolve, milliseconds, undefined);
	try {
		return await Promise.race([promise, timeout.promise]);
	} finally {
		clearTimeout(timer);
	}
}

/** Runs tasks one at a time, in the order given. */
export class TaskQueue {
	#last: Promise<unknown> = Promise.resolve();

	async run<Value>(task: () => Promise<Value>): Promise<Value> {
		const result = this.#last.then(task);
		this.#last = Promise.allSettled([result]);
		return result;
	}
}

/** The entry for `key`, made and stored on first use. */
export function cached<Key, Value>(cache: Map<Key, Value>, key: Key, make: () => Value): Value {
	if (!cache.has(key)) {
		cache.set(key, make());
	}

	return cache.get(key) as Value;
}
