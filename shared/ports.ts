export interface PortInfo {
  path: string;
  /** What USB calls the device. */
  name?: string;
  usb: boolean;
  vendorId?: string;
  productId?: string;
  serialNumber?: string;
}
