import { SENTIMENTS, type Sentiment } from '../shared/post.ts';
import { capitalised, type Field, NO_QUERY, SENTIMENT_COLOURS } from './saved-object.ts';

const LAYER_ID = 'posts';
const LAYER = { layerId: LAYER_ID, layerType: 'data' };
/** The name under which a chart refers to its data view. */
export const LAYER_REFERENCE = `indexpattern-datasource-layer-${LAYER_ID}`;

export interface Chart {
  title: string;
  description: string;
  visualizationType: string;
  state: object;
}

/** By id. Lens wants the buckets first, and then the metrics. */
type Columns = Record<string, object>;

function chart(title: string, visualizationType: string, visualization: object, columns: Columns): Chart {
  const layers = { [LAYER_ID]: { columnOrder: Object.keys(columns), columns } };
  const state = { query: NO_QUERY, filters: [], visualization, datasourceStates: { formBased: { layers } } };
  return { title, description: '', visualizationType, state };
}

function metricColumn(label: string, operationType: string, sourceField: string): object {
  return {
    label,
    customLabel: true,
    dataType: 'number',
    isBucketed: false,
    scale: 'ratio',
    operationType,
    sourceField,
  };
}

function countColumn(sentiment?: Sentiment): object {
  const column = metricColumn(capitalised(sentiment ?? 'posts'), 'count', '___records___');
  return sentiment ? { ...column, filter: { ...NO_QUERY, query: `sentiment : "${sentiment}"` } } : column;
}

function sentimentColumns(): Columns {
  return Object.fromEntries(SENTIMENTS.map((sentiment) => [sentiment, countColumn(sentiment)]));
}

function timeColumn(): object {
  const bucket = { dataType: 'date', isBucketed: true, scale: 'interval', operationType: 'date_histogram' };
  const params = { interval: 'auto', includeEmptyRows: true };
  return { label: 'Written', customLabel: true, ...bucket, sourceField: 'createdAt' satisfies Field, params };
}

function termsColumn(label: string, sourceField: Field, size: number, orderedBy: string): object {
  const bucket = { dataType: 'string', isBucketed: true, scale: 'ordinal', operationType: 'terms' };
  const order = { orderBy: { type: 'column', columnId: orderedBy }, orderDirection: 'desc' };
  return {
    label,
    customLabel: true,
    ...bucket,
    sourceField,
    params: { size, ...order, parentFormat: { id: 'terms' } },
  };
}

/** A series for each sentiment, in place of a split, since only a series has a colour that every release reads. */
function stackedBySentiment(title: string, seriesType: string, bucket: object): Chart {
  const yConfig = SENTIMENTS.map((sentiment) => ({ forAccessor: sentiment, color: SENTIMENT_COLOURS[sentiment] }));
  const visualization = {
    preferredSeriesType: seriesType,
    legend: { isVisible: true, position: 'bottom' },
    fittingFunction: 'None',
    layers: [{ ...LAYER, seriesType, xAccessor: 'bucket', accessors: SENTIMENTS, yConfig }],
  };
  return chart(title, 'lnsXY', visualization, { bucket, ...sentimentColumns() });
}

export function counter(sentiment?: Sentiment): Chart {
  const colour = sentiment && { color: SENTIMENT_COLOURS[sentiment] };
  const visualization = { ...LAYER, metricAccessor: 'count', ...colour };
  return chart(capitalised(sentiment ?? 'posts'), 'lnsMetric', visualization, { count: countColumn(sentiment) });
}

export function sentimentOverTime(): Chart {
  return stackedBySentiment('Sentiment over time', 'bar_stacked', timeColumn());
}

export function sentimentBy(label: string, field: Field): Chart {
  const bucket = termsColumn(capitalised(label), field, 10, 'neutral');
  return stackedBySentiment(`Sentiment by ${label}`, 'bar_horizontal_stacked', bucket);
}

export function hashtagCloud(): Chart {
  const look = { minFontSize: 14, maxFontSize: 56, orientation: 'single', showLabel: false };
  const columns = { tag: termsColumn('Hashtag', 'tags', 40, 'count'), count: countColumn() };
  return chart('Hashtags', 'lnsTagcloud', { ...LAYER, tagAccessor: 'tag', valueAccessor: 'count', ...look }, columns);
}

export function authorTable(): Chart {
  const columns = {
    author: termsColumn('Author', 'author', 10, 'interactions'),
    interactions: metricColumn('Interactions', 'sum', 'interactions' satisfies Field),
    ...sentimentColumns(),
  };
  const shown = Object.keys(columns).map((columnId) => ({ columnId, isTransposed: false }));
  return chart('Authors with the most interactions', 'lnsDatatable', { ...LAYER, columns: shown }, columns);
}
