import './pool-candles.ts';
import './pool-hook.ts';
import './pool-list.ts';
import './position.ts';
import './position-holdings.ts';
import './swap.ts';
import './swap-update.ts';
import './token-list.ts';
