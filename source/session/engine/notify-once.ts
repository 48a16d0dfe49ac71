type Notify = (text: string) => void;

const given = new WeakMap<Notify, Set<string>>();

/** Gives a notice once in a run, however many threads have cause for it. The threads of a run share one `notify`. */
export function notifyOnce(notify: Notify, text: string): void {
	const texts = given.get(notify) ?? new Set();
	if (!texts.has(text)) {
		given.set(notify, texts.add(text));
		notify(text);
	}
}
