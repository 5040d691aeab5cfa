//! USR: machine code on a 6502, with CIO as the only routine in ROM.

use mos6502::cpu::{CPU, WaitState};
use mos6502::instruction::Nmos6502;
use mos6502::memory::Bus;
use mos6502::registers::{Registers, StackPointer, Status};

use super::{Caller, Failure, System};
use crate::machine::atari::address::{CIOV, FR0, RAM_END};

/// The instructions that take about as long as a statement of BASIC. Many small numbers divide it, so a waiting
/// loop is at the same place after each slice and is seen to be idle.
const SLICE_INSTRUCTIONS: usize = 2520;
/// Where the routine returns to: an address in the BASIC cartridge.
const BASIC: u16 = 0xB0BD;
const STACK_PAGE: u16 = 0x100;
const BRK: u8 = 0;

/// Memory as the processor sees it.
struct Pins<'a, 'b> {
    system: &'a mut System,
    caller: &'a mut Caller<'b>,
}

impl Bus for Pins<'_, '_> {
    fn get_byte(&mut self, address: u16) -> u8 {
        self.system.peek(address, self.caller)
    }

    fn set_byte(&mut self, address: u16, byte: u8) {
        self.system.poke(address, byte, self.caller);
    }
}

impl System {
    /// Makes ready to call a routine. It pulls the count of its arguments, then each one, high byte first.
    pub fn begin_usr(&mut self, address: u16, arguments: &[u16]) {
        let mut stacked = vec![arguments.len() as u8];
        stacked.extend(arguments.iter().flat_map(|argument| argument.to_be_bytes()));
        stacked.extend((BASIC - 1).to_le_bytes());
        let top = 0u8.wrapping_sub(stacked.len() as u8);
        self.store_all(STACK_PAGE + u16::from(top), &stacked);
        self.ram_mut().set_word(FR0, address);
        let stack_pointer = StackPointer(top.wrapping_sub(1));
        self.registers = Registers { program_counter: address, stack_pointer, ..Registers::new() };
        self.registers.status.remove(Status::PS_DISABLE_INTERRUPTS | Status::PS_DECIMAL_MODE);
    }

    /// Runs the routine for a while, and gives its result if it has returned.
    pub fn continue_usr(&mut self, caller: &mut Caller) -> Result<Option<u16>, Failure> {
        let registers = self.registers;
        let mut cpu = CPU::new(Pins { system: self, caller }, Nmos6502);
        cpu.registers = registers;
        let returned = run_slice(&mut cpu);
        self.registers = cpu.registers;
        Ok(returned?.then(|| self.ram().word(FR0)))
    }
}

/// Says whether the routine has returned.
fn run_slice(cpu: &mut CPU<Pins, Nmos6502>) -> Result<bool, Failure> {
    for _ in 0..SLICE_INSTRUCTIONS {
        let address = cpu.registers.program_counter;
        let opcode = cpu.memory.system.ram().byte(address);
        let stopped = |what: &str| Failure::Fatal(format!("the machine code {what} {address} (${address:04X})"));
        cpu.memory.caller.site = u32::MAX - u32::from(address);
        match address {
            BASIC => return Ok(true),
            CIOV => {
                call_cio(cpu)?;
                // A transfer can be long, so it ends the slice.
                return Ok(cpu.registers.program_counter == BASIC);
            }
            RAM_END.. => return Err(stopped("needs a ROM, of which only CIO at 58454 is here: it jumps to")),
            _ if opcode == BRK => return Err(stopped("has gone astray, or was never put in place: there is a 0 at")),
            _ if !cpu.single_step() || cpu.wait_state() != WaitState::Running => {
                return Err(stopped(&format!("has gone astray: the 6502 halts on the opcode {opcode} at")));
            }
            _ => {}
        }
    }
    Ok(false)
}

/// Does CIO's work and returns from it, with the status in Y and the flags.
fn call_cio(cpu: &mut CPU<Pins, Nmos6502>) -> Result<(), Failure> {
    let (Pins { system, caller }, registers) = (&mut cpu.memory, &mut cpu.registers);
    (registers.index_y, registers.accumulator) = system.serve(registers.index_x, registers.accumulator, caller)?;
    registers.status.set(Status::PS_NEGATIVE, registers.index_y >= 128);
    registers.status.remove(Status::PS_ZERO);
    let back = [(); 2].map(|()| {
        registers.stack_pointer.increment();
        system.ram().byte(registers.stack_pointer.to_u16())
    });
    registers.program_counter = u16::from_le_bytes(back).wrapping_add(1);
    Ok(())
}
