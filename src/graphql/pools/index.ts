import './chain-protocols.ts';
import './pool-candles.ts';
import './pool-hook.ts';
import './pool-list.ts';
import './pool-market.ts';
