import {shortPath} from '../../sources/paths.js';
import type {Script} from '../../sources/script.js';
import type {Scripts} from '../../sources/scripts.js';
import type {Sources} from '../../sources/sources.js';
import type {SourceText} from '../../sources/text.js';
import type {Activation} from '../engine/activation.js';
import {selectedFrame, type Frame, type Stop} from '../model.js';

/** A text `isOld` if its file has been edited since. */
export type FrameSource = {text: SourceText; isOld: boolean};

/** Knows the text that each frame's code was made from. */
export class FrameSources {
	readonly #origins = new WeakMap<Frame, {scripts: Scripts; script: Script}>();
	/** The old text that the user was last told of. */
	#told: SourceText | undefined;

	constructor(private readonly sources: Sources, private readonly notify: (text: string) => void) {}

	note(scripts: Scripts, activations: Activation[]): void {
		for (const {frame, script} of activations) {
			if (script) {
				this.#origins.set(frame, {scripts, script});
			}
		}
	}

	/** For a frame of this stop or an earlier one. One whose script is unknown gets the text that was last loaded. */
	async of(frame: Frame): Promise<FrameSource> {
		const {file} = frame.location;
		const origin = this.#origins.get(frame);
		const text = origin ? await origin.scripts.originalText(origin.script, file) : await this.sources.running(file);
		const since = origin?.scripts.since ?? this.sources.loads.get(file)?.since;
		return {text, isOld: await this.sources.isOutdated(file, text, since)};
	}

	/** As `of`, unless `reload` has asked for the disk's text. */
	async shownFor(frame: Frame): Promise<FrameSource> {
		const text = this.sources.reloaded.get(frame.location.file);
		return text ? {text, isOld: false} : this.of(frame);
	}

	/** Says so if the selected frame is shown in an old text. Steps within that text do not say it again. */
	async tellIfOld(stop: Stop): Promise<void> {
		const frame = selectedFrame(stop);
		const {text, isOld} = await this.shownFor(frame);
		if (isOld && !(text === this.#told && stop.reason.kind === 'step')) {
			const name = shortPath(frame.location.file);
			this.notify(`This code is from an older version of ${name}, which has changed since. `
				+ 'Showing the old text.');
		}

		this.#told = isOld ? text : undefined;
	}
}
