// The page holds the player compressed, which makes it a third of the size. This unpacks and runs it.
import { PLAYER_CODE_ID } from '../../src/project/web/page-data';
import { element } from './dom';
import { unpack } from './packing';

const script = document.createElement('script');
script.textContent = new TextDecoder().decode(unpack(element(PLAYER_CODE_ID).textContent));
document.body.append(script);
