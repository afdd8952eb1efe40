import { meddleWithHalf } from './suite';

meddleWithHalf(0);
