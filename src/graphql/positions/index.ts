import './account.ts';
import './depth.ts';
import './position-holdings.ts';
import './position-list.ts';
