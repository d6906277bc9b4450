import './market.ts';
import './market-subject.ts';
import './past-price.ts';
import './ticker.ts';
