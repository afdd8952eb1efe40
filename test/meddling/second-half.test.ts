import { meddleWithHalf } from './suite';

meddleWithHalf(1);
