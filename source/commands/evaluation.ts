// JavaScript that commands evaluate, and how its value is shown.
import type {EvaluateOptions, Value} from '../session/api.js';
import type {PrintOptions} from '../session/model.js';
import type {Context} from './command.js';
import {valueText} from './prompt.js';
import type {SettingValues} from './settings/records.js';

type Style = SettingValues['inspect'];

const valueWidth = 80;
/** Far deeper than fits any screen. The count of values that are shown has its own bound. */
const anyDepth = 50;

export async function evaluate({session}: Context, code: string, options?: EvaluateOptions): Promise<Value> {
	const {value} = await session.console.evaluate(code, options);
	return value;
}

async function textOf({setup: {settings}, width}: Context, value: Value, style: Style): Promise<string> {
	const columns = settings.get('width') === 'auto' ? Math.min(width(), valueWidth) : width();
	const options: PrintOptions = {
		depth: style === 'deep' ? anyDepth : 2, width: style === 'line' ? undefined : columns, as: style === 'json' || style === 'string' ? style : undefined,
	};
	return value.print(options);
}

/** Evaluates an input, and shows its value. The settings may hush one that `isBare`, with no command before it. */
export async function printValue(context: Context, code: string, {style, isBare, file}: {style?: Style; isBare?: boolean; file?: string} = {}): Promise<void> {
	const {setup: {settings, measures}, print, width} = context;
	const result = await context.session.console.evaluate(code, {isRemembered: true, file});
	const onAssignment = isBare && result.isAssignment ? settings.get('echo-on-assignment') : 'on';
	if (measures) {
		const milliseconds = await result.duration();
		print(`processing time: ${milliseconds < 1000 ? `${milliseconds.toFixed(3)} ms` : `${(milliseconds / 1000).toFixed(3)} s`}`, 'note');
	}

	if (!isBare || (settings.get('echo') && onAssignment !== 'off')) {
		const text = valueText(settings.get('prompt'), await textOf(context, result.value, onAssignment === 'truncate' ? 'line' : style ?? settings.get('inspect')));
		print(onAssignment === 'truncate' && text.length > width() ? `${text.slice(0, width() - 3)}...` : text, 'value');
	}
}
