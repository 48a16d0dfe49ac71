import type {Protocol} from 'devtools-protocol';
import type {Profile} from '../model.js';
import {joinProfiles} from './chrome-profile.js';
import type {Segment} from './segment.js';
import {summarize} from './summary.js';

/** In milliseconds. Reading a large profile takes longer than a thread is otherwise waited for. */
const readingPatience = 20_000;

/** Takes a profile of the whole program. The sampler of each thread follows `options`, and hands its segments here. */
export class Profiler {
	/** Present while a profile is being taken. */
	options: {countsCalls: boolean} | undefined;
	/** The profile that was last finished. */
	last: Profile | undefined;
	#segments: Segment[] = [];

	/** `syncThreads` has each thread start or stop sampling, and waits at most `patience` milliseconds for that. */
	constructor(private readonly syncThreads: (patience?: number) => Promise<void>) {}

	async start(countsCalls: boolean): Promise<void> {
		if (this.options) {
			await this.stop();
		}

		this.options = {countsCalls};
		this.#segments = [];
		await this.syncThreads();
	}

	async stop(): Promise<Profile> {
		const {countsCalls} = this.options!;
		this.options = undefined;
		await this.syncThreads(readingPatience);
		this.last = summarize(this.#segments, countsCalls);
		return this.last;
	}

	add(segment: Segment): void {
		this.#segments.push(segment);
	}

	/** All segments, one after another, in the format of a .cpuprofile. */
	forChrome(): Protocol.Profiler.Profile {
		return joinProfiles(this.#segments.map(({raw}) => raw));
	}
}
