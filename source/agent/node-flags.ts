// Reads and writes Node's own flags, on a command line and in NODE_OPTIONS.

/** One flag as it was written: `['--require', 'x']`, `['--require=x']` or `['--watch']`. */
export type Flag = [name: string, value?: string];

/** The flags of Node 20 to 26 whose value may be the next word. V8's flags take theirs only after `=`. */
const takesValue = new Set(`-C -e -r -pe --allow-fs-read --allow-fs-write --bench-isolation --bench-name-pattern
	--bench-reporter --bench-reporter-destination --bench-samples --bench-warmup --build-sea --build-snapshot-config
	--conditions --cpu-prof-dir --cpu-prof-interval --cpu-prof-name --debug-port --diagnostic-dir --disable-proto
	--disable-warning --dns-result-order --env-file --env-file-if-exists --eval --experimental-config-file
	--experimental-default-type --experimental-loader --experimental-package-map --experimental-policy
	--experimental-sea-config --experimental-test-isolation --experimental-test-tag-filter --heap-prof-dir
	--heap-prof-interval --heap-prof-name --heapsnapshot-near-heap-limit --heapsnapshot-signal --icu-data-dir --import
	--input-type --inspect-port --inspect-publish-uid --loader --localstorage-file --max-http-header-size
	--max-old-space-size-percentage --network-family-autoselection-attempt-timeout --openssl-config --policy-integrity
	--redirect-warnings --report-dir --report-directory --report-filename --report-signal --require --run --secure-heap
	--secure-heap-min --security-revert --snapshot-blob --test-concurrency --test-coverage-branches
	--test-coverage-exclude --test-coverage-functions --test-coverage-include --test-coverage-lines --test-global-setup
	--test-isolation --test-name-pattern --test-random-seed --test-reporter --test-reporter-destination
	--test-rerun-failures --test-shard --test-skip-pattern --test-timeout --title --tls-cipher-list --tls-keylog
	--trace-event-categories --trace-event-file-pattern --trace-require-module --unhandled-rejections --use-largepages
	--v8-pool-size --vfs-load --vfs-mount --watch-kill-signal --watch-path`.split(/\s+/v));

/** A flag's name without its value. Node reads `_` in a name as `-`. */
export function nameOf([word]: Flag): string {
	return word.split('=', 1)[0]!.replaceAll('_', '-');
}

export function valueOf([word, value]: Flag): string | undefined {
	return word.includes('=') ? word.slice(word.indexOf('=') + 1) : value;
}

export function wordsOf(flags: Flag[]): string[] {
	return flags.flatMap(([word, value]) => value === undefined ? [word] : [word, value]);
}

/** Splits Node's arguments into its own flags and the rest, which starts at the script or at `--`. */
export function splitArguments(words: readonly string[]): {flags: Flag[]; rest: string[]} {
	const flags: Flag[] = [];
	let index = 0;
	while (/^-(?!-?$)/v.test(words[index] ?? '')) {
		const word = words[index++]!;
		const next = words[index];
		const printsNext = ['-p', '--print'].includes(word) && !next?.startsWith('-');
		if (next !== undefined && (printsNext || takesValue.has(word.replaceAll('_', '-')))) {
			flags.push([word, next]);
			index++;
		} else {
			flags.push([word]);
		}
	}

	return {flags, rest: words.slice(index)};
}

/** The words of NODE_OPTIONS: spaces part them, double quotes join them, and inside those a backslash escapes. */
export function splitNodeOptions(text: string): string[] {
	const unquote = (quoted: string): string => quoted.slice(1, -1).replaceAll(/\\(.)/gsv, '$1');
	const words = text.match(/(?:"(?:\\.|[^"\\])*"|[^ ])+/gsv) ?? [];
	return words.map(word => word.replaceAll(/"(?:\\.|[^"\\])*"/gsv, quoted => unquote(quoted))).filter(Boolean);
}

export function quoteForNodeOptions(word: string): string {
	return `"${word.replaceAll(/["\\]/gv, String.raw`\$&`)}"`;
}

export function joinNodeOptions(words: string[]): string {
	return words.map(word => /[ "]/v.test(word) ? quoteForNodeOptions(word) : word).join(' ');
}
