// Host calls beside those of the two drivers, with default options. The rows `*-kernel` count the kernel's again.
// Oracle's are of the Guest Additions 7.0.10 in the same VM, against VirtualBox's own service, which no test can repeat.
import { count, times, type Figure } from './figures';

export interface DriverCalls {
  kernel: number;
  oracle: number;
}

export function besideDrivers(work: string, calls: number, { kernel, oracle }: DriverCalls, most?: number): Figure {
  const figure = {
    work,
    gangway: `${count(calls)} calls`,
    beside: `Oracle ${count(oracle)}, kernel ${count(kernel)}`,
    result: `${times(calls / oracle)} Oracle's`,
  };
  return most === undefined ? figure : { ...figure, goal: [count(most), calls <= most] };
}

export const kernelAgain = (work: string, calls: number, { kernel }: DriverCalls): Figure => ({
  work: `${work}, on the kernel's vboxsf`,
  gangway: '',
  beside: `${count(calls)} calls`,
  result: `${count(kernel)} on record`,
});
