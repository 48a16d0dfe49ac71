// The frames of a past moment, in the form of live ones.
import type {Arrived} from '../../agent/protocol-recording.js';
import {bridgeName} from '../../agent/protocol.js';
import {withFieldCalls} from '../../sources/syntax.js';
import {spanName, type Activation} from '../engine/frames.js';
import type {Recording, RecordingGear} from '../engine/observing/recording.js';

const scopeTypes = ['local', 'closure', 'module'] as const;

export async function pastFrames({frames}: Arrived, recording: Recording, {client, scripts, helper}: RecordingGear): Promise<Activation[]> {
	const ids = new Set(frames.map(({site}) => recording.fileOf(site).scriptId!));
	await Promise.all([...ids].map(async id => scripts.load(scripts.get(id))));
	return frames.map(({site, functionSite, async}, index) => {
		const file = recording.fileOf(site);
		const [point, start] = [file.pointOf(site), file.pointOf(functionSite)];
		const script = scripts.get(point.scriptId);
		const span = functionSite === file.firstSite ? undefined : script.outline.functionAt(script.offsetOf(start));
		const isMain = !span || span === script.wrapper;
		let opening: Promise<void> | undefined;
		const activation: Activation = {
			frame: {
				name: isMain ? '<main>' : spanName(script, span) ?? '<anonymous>', location: script.locate(point), firstLine: isMain ? 1 : script.locate(start).line, library: false, async,
			},
			point,
			scopes: [],
			past: {
				frame: index,
				async open() {
					opening ??= (async () => {
						const {result} = await client.send('Runtime.evaluate', {expression: `${bridgeName}.past.open(${index})`, objectGroup: 'backtrace', silent: true});
						const {result: [receiver, ...objects]} = await client.send('Runtime.getProperties', {objectId: result.objectId!, ownProperties: true});
						activation.receiver = receiver!.value;
						activation.scopes = scopeTypes.map((type, position) => ({type, object: objects[position]!.value!, startLocation: type === 'local' && !isMain ? start : undefined}));
					})();
					await opening;
				},
				async enclose(expression) {
					const names = [...new Set(expression.match(/[a-zA-Z$_\u00AA-\uFFDC][\w$\u00AA-\uFFDC]*|#/gv))];
					const copies = `${bridgeName}.past.copies[${await helper.call('copyFrame', index, names)}]`;
					return `(function () { with (${copies}[3]) with (${copies}[2]) with (${copies}[1]) return (${withFieldCalls(expression, `${bridgeName}.field`)}\n); }).call(${copies}[0])`;
				},
			},
		};
		return activation;
	});
}
