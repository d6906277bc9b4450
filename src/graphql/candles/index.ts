import './candle-connection.ts';
import './market.ts';
