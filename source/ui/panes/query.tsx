import {Box, Text} from 'ink';
import TextInput from 'ink-text-input';
import {createContext, useContext, type ReactNode} from 'react';
import {ansi, span} from '../../terminal/spans.js';
import type {Theme} from '../../terminal/theme.js';

/** `generation` changes when the text is replaced from outside, which puts the cursor at its end. */
export const queryContext = createContext<{generation: number; onChange: (query: string) => void}>({generation: 0, onChange: () => undefined});

type Properties = {readonly label: string; readonly query: string; readonly columns: number; readonly theme: Theme};

/** The field of a search or of the finder. */
export function QueryField({label, query, columns, theme}: Properties): ReactNode {
	const {generation, onChange} = useContext(queryContext);
	return (
		<Box width={columns} height={1} flexShrink={0}>
			<Text wrap='truncate-start'>
				{ansi({spans: [span(label, 'key')]}, theme)}
				<TextInput key={generation} value={query} onChange={onChange}/>
			</Text>
		</Box>
	);
}
