import './candle-connection.ts';
import './candle-update.ts';
