type Tag = {type: 'tag'; attribs: {class: string}; childNodes: Array<Tag | {type: 'text'; data: string}>};

const entities = new Map([['&amp;', '&'], ['&lt;', '<'], ['&gt;', '>'], ['&quot;', '"'], ['&#x27;', '\'']]);

/** Stands in for parse5's, for the only HTML that highlight.js writes: nested spans, and five entities. */
export function parseFragment(html: string): Tag {
	const open: Tag[] = [{type: 'tag', attribs: {class: ''}, childNodes: []}];
	for (const [part, name] of html.matchAll(/<span class="([^"]*)">|<\/span>|[^<]+/gv)) {
		if (name !== undefined) {
			const tag: Tag = {type: 'tag', attribs: {class: name}, childNodes: []};
			open.at(-1)!.childNodes.push(tag);
			open.push(tag);
		} else if (part === '</span>') {
			open.pop();
		} else {
			const data = part.replaceAll(/&[#\w]+;/gv, entity => entities.get(entity) ?? entity);
			open.at(-1)!.childNodes.push({type: 'text', data});
		}
	}

	return open[0]!;
}
