import './account.ts';
import './position-holdings.ts';
